# flags: --follow --any-checks -- --width=9 --nowide --config.model.depth=3
import torch
from absl import app, flags
from ml_collections import config_flags

FLAGS = flags.FLAGS
flags.DEFINE_integer("width", 4, "")
flags.DEFINE_bool("wide", True, "")
ROWS = flags.DEFINE_integer("rows", 2, "")
flags.DEFINE_list("sizes", "3,5", "")
config_flags.DEFINE_config_file("config", "_settings/written.py")


def main(argv):
    x = torch.zeros(ROWS.value, FLAGS.width * (2 if FLAGS.wide else 1))  # shape: [2, 9]
    y = torch.zeros([int(size) for size in FLAGS.sizes])  # shape: [3, 5]
    z = torch.zeros(FLAGS.config.model.width, FLAGS.config.model.depth)  # shape: [6, 3]
    x @ y  # error: shape-mismatch


app.run(main)
