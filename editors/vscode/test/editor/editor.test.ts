// The packaged extension, used as a person would use it. The tests share one window, in order.

import { after, before, test } from "node:test";

import { Workbench } from "./workbench";

const MODEL = `from torch import nn


class Net(nn.Module):
    def __init__(self, classes):
        super().__init__()
        self.fc = nn.Linear(784, classes)

    def forward(self, images):
        flat = images.flatten(1)
        return self.fc(flat)
`;
const TRAIN = "import torch\nfrom model import Net\n\nscores = Net(10)(torch.rand(32, 1, 28, 28))\n";
const LOAD = "import torch\n\ndata = torch.load('data.pt')\nout = torch.nn.Linear(16, 4)(data)\n";
const CELLS = ["%matplotlib inline\nimport torch\nfc = torch.nn.Linear(784, 10)", "x = torch.rand(32, 1, 28, 28)", "y = fc(x)"];
const NOTEBOOK = JSON.stringify({
  nbformat: 4,
  nbformat_minor: 4,
  metadata: { language_info: { name: "python" } },
  cells: [
    { cell_type: "markdown", metadata: {}, source: "# Digits" },
    ...CELLS.map((source) => ({ cell_type: "code", metadata: {}, execution_count: null, outputs: [], source })),
  ],
});

let code: Workbench;
before(async () => {
  code = await Workbench.start({ "model.py": MODEL, "train.py": TRAIN, "load.py": LOAD, "digits.ipynb": NOTEBOOK });
});
after(() => code?.stop());

test("hints come from a caller in a closed file, and one command turns them off", async () => {
  await code.open("model.py");
  await code.line("flat: [b, 784]").waitFor();
  await code.status("0 wrong").waitFor();
  await code.command("Tenon: Toggle Shape Hints");
  await code.line("flat = images").waitFor();
  await code.command("Tenon: Toggle Shape Hints");
  await code.line("flat: [b, 784]").waitFor();
});

test("an edit that breaks a closed file shows in both", async () => {
  await code.line("nn.Linear").getByText("784").click();
  await code.page.keyboard.press("Control+d");
  await code.page.keyboard.type("400");
  await code.status("1 wrong").click();
  await code.problem("this breaks train.py:4").waitFor();
  await code.problem("in `Net.forward`").nth(1).waitFor();
  await code.command("File: Revert File");
  await code.problem("400").first().waitFor({ state: "detached" });
});

test("a check is in the Problems panel, and the status item lists it", async () => {
  await code.open("load.py");
  await code.problem("assert inserted").waitFor();
  await code.status("1 checked").click();
  await code.picks("torch.load").click();
});

test("cells get hints, errors and fixes, also after they move", async () => {
  await code.open("digits.ipynb");
  await code.line("x: [32, 1, 28, 28]").waitFor();
  await code.status("1 wrong").waitFor();
  await code.line("y = fc(x)").click();
  await code.fix("Flatten");
  await code.line("y: [32, 10] = fc(x.flatten(1))").waitFor();
  await code.command("Notebook: Move Cell Up");
  await code.line("y: [32, 10]").waitFor({ state: "detached" });
  await code.command("Notebook: Move Cell Down");
  await code.line("y: [32, 10]").waitFor();
});
