-- Drives the server as a user of Neovim would. It runs in an empty folder, with the manual's lines as its `init.lua`.

local function wait_for(what, is_there)
  assert(vim.wait(120000, is_there, 20), "never saw " .. what)
  print("neovim: saw " .. what)
end

local function wait_for_hint(label)
  wait_for("the hint " .. label, function()
    local hints = vim.lsp.inlay_hint.get({ bufnr = 0 })
    return #hints == 1 and hints[1].inlay_hint.label == label
  end)
end

local function wait_for_codes(codes)
  wait_for("the diagnostics " .. vim.inspect(codes), function()
    local found = vim.tbl_map(function(diagnostic)
      return diagnostic.code
    end, vim.diagnostic.get(0))
    return vim.deep_equal(found, codes)
  end)
end

local function write(path, lines)
  vim.fn.mkdir(vim.fs.dirname(path), "p")
  vim.fn.writefile(lines, path)
end

local function replace(old, new)
  vim.cmd(("silent %%substitute/\\V%s/%s/"):format(old, new))
end

local function claim_the_growth(path)
  vim.fn.search("count")
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return vim.startswith(action.title, "Add `ensures cost <= O(")
    end,
  })
  wait_for("the claim", function()
    return vim.fn.search("ensures cost <= O(", "n") > 0
  end)
  vim.cmd("silent write")
  local checked = vim.system({ "impadt", "check", path, "--format", "json" }):wait()
  local claims = vim.json.decode(checked.stdout).claims
  assert(#claims == 1 and claims[1].verdict == "proved", checked.stdout)
  print("neovim: `check` proves " .. claims[1].text)
end

write("a project/impadt.toml", {})
write("a project/count.imp", { "/* ≤😀 */ def count(n: int) -> int {\r", "  tick(n); return 0\r", "}\r" })
vim.cmd.edit("a project/count.imp")
wait_for_hint("O(n)")
replace("tick(n)", "tick(n * n)")
wait_for_hint("O(n^2)")
replace("return 0", "return \\/* 😀 *\\/ m")
wait_for_codes({ "unknown-name" })
local found = vim.diagnostic.get(0)[1]
local underlined = vim.api.nvim_buf_get_text(0, found.lnum, found.col, found.end_lnum, found.end_col, {})[1]
assert(underlined == "m", underlined)
replace(" m", " n")
wait_for_codes({})
claim_the_growth("a project")
replace("n * n", "n * n * n")
wait_for_codes({ "claim-unknown" })
vim.cmd("silent write")

write("a crate/Cargo.toml", { "[package]", "name = 'demo'", "version = '0.1.0'", "edition = '2021'" })
write("a crate/src/lib.rs", {
  "pub fn count(items: &[u32]) -> usize {",
  "    items.iter().filter(|item| **item > 0).count()",
  "}",
})
vim.cmd.edit("a crate/src/lib.rs")
wait_for_hint("O(len(items))")
replace("**item > 0", "items.contains(\\&(*item ^ 1))")
wait_for_hint("(stale) O(len(items))")
vim.cmd("silent write")
wait_for_hint("O(len(items)^2)")
claim_the_growth("a crate")
