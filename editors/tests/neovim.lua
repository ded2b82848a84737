-- Drives Neovim, with the shipped configuration, through a diagnostic, a hover and a quick fix in net.py.

local function wait_for(what, found)
  local value
  local function look()
    value = found()
    return value
  end
  assert(vim.wait(60000, look, 10), "gave up waiting for " .. what)
  return value
end

local function assert_mentions(text, part)
  assert(text:find(part, 1, true), ("%q is not in %q"):format(part, text))
end

local function first_diagnostic()
  return vim.diagnostic.get(0)[1]
end

local function hover_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true), "\n")
    end
  end
end

local function run()
  require("tenon").setup()
  vim.cmd("edit net.py")

  local diagnostic = wait_for("a diagnostic", first_diagnostic)
  assert(diagnostic.severity == vim.diagnostic.severity.ERROR and diagnostic.lnum == 5, vim.inspect(diagnostic))
  assert_mentions(diagnostic.message, "576")

  vim.api.nvim_win_set_cursor(0, { 6, vim.fn.getline(6):find("x)", 1, true) - 1 })
  vim.lsp.buf.hover()
  assert_mentions(wait_for("a hover", hover_text), "[32, 576]")

  vim.ui.select = function(actions, _, choose)
    choose(actions[1])
  end
  vim.lsp.buf.code_action()
  wait_for("the fix", function()
    return vim.fn.getline(4) == "fc = nn.Linear(576, 10)"
  end)
  wait_for("the diagnostic to go", function()
    return not first_diagnostic()
  end)
end

local passed, failure = pcall(run)
io.stdout:write(passed and "Neovim: diagnostic, hover and quick fix passed\n" or ("Neovim: " .. failure .. "\n"))
vim.cmd(passed and "qall!" or "cquit!")
