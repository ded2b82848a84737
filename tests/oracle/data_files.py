"""The files that the calls of `calls/*.txt` read."""

import numpy as np
import soundfile
from PIL import Image
from safetensors.numpy import save_file

TEXTS = {
    "people.csv": "name,age,height,city,member\n"
    + "".join(f"p{at},{20 + at},{1.5 + at / 100},{'abc'[at % 3]},{at % 2 == 0}\n" for at in range(9)),
    "gaps.csv": "a,b,c,d\n1,2.5,x,True\n,3.5,,False\n3,NA,y,\n4,1.0,y,True\n",
    "indexed.csv": ",x,x,y\n0,1,2,3\n1,4,5,6\n",
    "ragged.csv": "x,y\n0,1,2\n1,4,5\n2,7,8\n",
    "numbers.csv": "".join(f"{at},{at / 2},{at % 2},7\n" for at in range(6)),
    "numbers.tsv": "u\tv\tw\n1\t2\t3\n4\t5\t6\n",
    "numbers.txt": "# a remark\n1 2  3\n\n4 5 6\n7 8 9\n1 1 1\n",
    "column.txt": "1\n2\n3\n",
    "row.txt": "1 2 3\n",
}


def write(folder):
    for name, text in TEXTS.items():
        (folder / name).write_text(text)
    arrays = {"x": np.zeros((5, 3), np.float32), "y": np.arange(5)}
    np.save(folder / "x.npy", arrays["x"])
    np.savez(folder / "pair.npz", **arrays)
    save_file(arrays, folder / "pair.safetensors")
    for mode in ["RGB", "RGBA", "L", "LA", "P", "1", "I;16"]:
        Image.new(mode, (7, 5)).save(folder / f"{mode.replace(';', '')}.png")
    for mode in ["RGB", "L", "CMYK"]:
        Image.new(mode, (7, 5)).save(folder / f"{mode}.jpg")
    turned = Image.Exif()
    turned[0x0112] = 6
    Image.new("RGB", (7, 5)).save(folder / "turned.jpg", exif=turned)
    soundfile.write(folder / "stereo.wav", np.zeros((4000, 2)), 8000)
    write_data_sets(folder)


def write_data_sets(folder):
    """One sample each of Pascal VOC and the Oxford pets."""
    voc, pets = folder / "VOCdevkit/VOC2012", folder / "oxford-iiit-pet"
    files = {
        voc / "JPEGImages/a.jpg": Image.new("RGB", (7, 5)),
        voc / "SegmentationClass/a.png": Image.new("P", (7, 5)),
        voc / "Annotations/a.xml": "<annotation><object><name>cat</name></object></annotation>",
        voc / "ImageSets/Segmentation/train.txt": "a\n",
        voc / "ImageSets/Main/train.txt": "a\n",
        pets / "images/a_1.jpg": Image.new("RGB", (7, 5)),
        pets / "annotations/trimaps/a_1.png": Image.new("L", (7, 5)),
        pets / "annotations/trainval.txt": "a_1 1 1 1\n",
    }
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            path.write_text(content)
        else:
            content.save(path)
