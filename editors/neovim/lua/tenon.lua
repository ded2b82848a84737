-- Runs Tenon in every Python buffer. Works on Neovim 0.7 and later.

local M = {}

local function project_root(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  local folder = name == "" and vim.fn.getcwd() or vim.fn.fnamemodify(name, ":p:h")
  local candidate = folder
  while true do
    for _, marker in ipairs({ "tenon.toml", "pyproject.toml", ".git" }) do
      if vim.fn.getftype(candidate .. "/" .. marker) ~= "" then
        return candidate
      end
    end
    local parent = vim.fn.fnamemodify(candidate, ":h")
    if parent == candidate then
      return folder
    end
    candidate = parent
  end
end

-- A Neovim that pulls diagnostics but cannot be told to pull again would miss the effect of one file on another.
local function prefer_pushed_diagnostics(params)
  local refresh = (params.capabilities.workspace or {}).diagnostics
  if not (refresh and refresh.refreshSupport) then
    params.capabilities.textDocument.diagnostic = nil
  end
end

local clients_by_root = {}

local function start(config, buffer)
  if vim.lsp.start then
    vim.lsp.start(config, { bufnr = buffer })
    return
  end
  local client = clients_by_root[config.root_dir]
  if not client or vim.lsp.client_is_stopped(client) then
    client = vim.lsp.start_client(config)
    clients_by_root[config.root_dir] = client
  end
  if client then
    vim.lsp.buf_attach_client(buffer, client)
  end
end

---@param options? { cmd?: string[], settings?: table, inlay_hints?: boolean }
function M.setup(options)
  options = options or {}
  vim.api.nvim_create_autocmd("FileType", {
    group = vim.api.nvim_create_augroup("tenon", { clear = true }),
    pattern = "python",
    callback = function(event)
      if vim.bo[event.buf].buftype ~= "" then
        return
      end
      start({
        name = "tenon",
        cmd = options.cmd or { "tenon", "server" },
        root_dir = project_root(event.buf),
        init_options = options.settings,
        settings = { tenon = options.settings or vim.empty_dict() },
        flags = { debounce_text_changes = 0 },
        before_init = prefer_pushed_diagnostics,
        on_attach = function(_, buffer)
          if options.inlay_hints ~= false and type(vim.lsp.inlay_hint) == "table" then
            vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
          end
        end,
      }, event.buf)
    end,
  })
end

return M
