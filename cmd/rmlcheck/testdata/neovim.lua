-- Drives the language server from Neovim, and fails at the first thing that is wrong.
local function check()
  local client = vim.lsp.start_client({ cmd = { "rmlcheck", "lsp" }, root_dir = vim.fn.getcwd() })
  local function open(name, lines)
    vim.cmd("hide edit " .. name)
    vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
    vim.lsp.buf_attach_client(0, client)
    return vim.api.nvim_get_current_buf()
  end
  local function await(buffer, pattern)
    local found
    vim.wait(30000, function()
      local all = vim.diagnostic.get(buffer)
      for _, d in ipairs(all) do
        if pattern and d.message:find(pattern) then found = d end
      end
      found = found or (not pattern and #all == 0)
      return found
    end)
    return assert(found, tostring(pattern) .. " is not in " .. vim.inspect(vim.diagnostic.get(buffer)))
  end
  local function ask(buffer, method, line, character)
    local at = { line = line, character = character }
    local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) }, position = at, range = { start = at, ["end"] = at } }
    return vim.lsp.buf_request_sync(buffer, "textDocument/" .. method, params, 30000)[client].result
  end

  -- Nothing is ever saved.
  local library = open("lib.rml", { "let wait (p : handle) : string promise = recv p" })
  local main = open("main.rml", {
    'include "lib.rml"',
    'let size : int = let _ = "😀é" in let near = 1 in nea',
    "let _ = wait (spawn wait with self)",
  })
  assert(await(main, "nea").col == #'let size : int = let _ = "😀é" in let near = 1 in ')
  local labels = vim.tbl_map(function(item) return item.label end, ask(main, "completion", 1, 53))
  assert(labels[1] == "near" and vim.tbl_contains(labels, "wait"), vim.inspect(labels))
  assert(ask(main, "hover", 2, 9).contents.value == "wait : handle -> string promise")
  assert(ask(main, "definition", 2, 9).uri == vim.uri_from_bufnr(library))
  assert(ask(main, "documentSymbol", 0, 0)[1].name == "size")

  local line = vim.api.nvim_buf_get_lines(main, 1, 2, false)[1]
  vim.api.nvim_buf_set_lines(main, 1, 2, false, { (line:gsub("near = 1 in nea", "(near : int) = 1 in near")) })
  local deadlock = await(main, "lib.rml:1: deadlock")
  assert(#deadlock.user_data.lsp.relatedInformation > 1)
  vim.api.nvim_buf_set_lines(library, 0, -1, false, { 'let wait (_ : handle) : string promise = return ""' })
  await(main, nil)

  local bare = open("bare.rml", { "let n = 1 + 2" })
  await(bare, "hint")
  vim.lsp.util.apply_workspace_edit(ask(bare, "codeAction", 0, 4)[1].edit, "utf-16")
  assert(vim.api.nvim_buf_get_lines(bare, 0, 1, false)[1] == "let n : int = 1 + 2")
  await(bare, nil)

  await(open("endless.rml", { "let rec f (n : int) : unit = send \"a\" to self; f (n + 1)", "let () = f 0" }), "incomplete")
  assert(await(open("claim.rml", { "let () = println 1", "// rmlcheck: outputs = 2" }), "claim is false").lnum == 1)
  assert(await(open("claim.spec", { "no deadlock", "no such thing" }), "such").lnum == 1)
  await(open("race.ma", { "dcl n := 0 in { n := 1 || n := 2 }; @n" }), "divergent%-result")
end

local ok, fault = xpcall(check, debug.traceback)
io.stdout:write(ok and "all is well\n" or fault)
vim.cmd(ok and "qall!" or "cquit!")
