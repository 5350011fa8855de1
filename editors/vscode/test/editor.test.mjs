// Runs the packed extension in code-server and Chromium. Those, and `impadt`, must be on the PATH.
// With IMPADT_PICTURE set to a file, it also takes the manual's picture.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { chromium } from "playwright-core";

const extension = join(import.meta.dirname, "..");
const settings = {
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.quickSuggestions": { other: false },
  "files.autoSave": "off",
  "git.enabled": false,
  "chat.disableAIFeatures": true,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function makeProject(folder) {
  write(join(folder, "Cargo.toml"), '[package]\nname = "playlist"\nversion = "0.1.0"\nedition = "2021"\n');
  write(join(folder, "count.imp"), "def count(n: int) -> int {\n  while n > 0 { n = n - 1 }\n  return n\n}\n");
  cpSync(join(extension, "../../inputs/playlist.rs"), join(folder, "src/lib.rs"));
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const words of [["init"], ["add", "."], [...author, "commit", "-m", "start"]]) {
    execFileSync("git", words, { cwd: folder, stdio: "ignore" });
  }
}

async function startEditor(context, scratch, own = {}) {
  write(join(scratch, "data/User/settings.json"), JSON.stringify({ ...settings, ...own }));
  const flags = ["--config", join(scratch, "config.yaml"), "--user-data-dir", join(scratch, "data")];
  // With VSCODE_CLI it keeps this PATH, and asks no login shell for one.
  const env = {
    ...process.env,
    VSCODE_CLI: "1",
    EXTENSIONS_GALLERY: "{}",
    XDG_DATA_HOME: scratch,
    CARGO_TARGET_DIR: undefined,
  };
  execFileSync("code-server", [...flags, "--install-extension", join(extension, "impadt.vsix")], { env });
  flags.push("--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check");
  const server = spawn("code-server", flags, { env, detached: true, stdio: ["ignore", "pipe", "inherit"] });
  context.after(async () => {
    process.kill(-server.pid, "SIGKILL");
    await once(server, "exit");
    rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
  });
  for await (const line of createInterface(server.stdout)) {
    const address = line.match(/listening on (http:\S+)/);
    if (address) {
      server.stdout.resume();
      return address[1];
    }
  }
  assert.fail("code-server did not start");
}

async function openPage(context, address) {
  const browser = await chromium.launch({
    executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  context.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1180, height: 700 } });
  page.setDefaultTimeout(90_000);
  await page.goto(address);
  return page;
}

test("it highlights at once, and shows bounds once the workspace is trusted", async (context) => {
  const scratch = mkdtempSync(join(tmpdir(), "impadt-"));
  const project = join(scratch, "playlist");
  makeProject(project);
  const page = await openPage(context, `${await startEditor(context, scratch)}?folder=${project}`);
  const line = (text) => page.locator(".view-line", { hasText: text }).first();
  const open = (name) => page.getByRole("treeitem", { name, exact: true }).click();
  const command = async (name) => {
    await page.keyboard.press("F1");
    await page.keyboard.type(name);
    await page.locator(".quick-input-list").getByText(name).first().click();
  };

  await open("count.imp");
  await line("while").locator("span span:not(.mtk1)", { hasText: "while" }).waitFor();
  await page.waitForTimeout(3_000);
  assert.ok(!existsSync(join(project, ".impadt_cache")), "the server ran in an untrusted workspace");
  assert.doesNotMatch(await line("def count").innerText(), /O\(/);

  await page.getByRole("button", { name: /Restricted Mode/ }).click();
  await page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await page.locator(".workspace-trust-trusted").first().waitFor();
  await page.getByRole("button", { name: /^Close Modal/ }).click();
  await line(/def.count.*O\(n\)/).waitFor();
  await line("while").click();
  await page.keyboard.press("Home");
  await page.keyboard.type("tick(n * n) ");
  await line(/def.count.*O\(n\^2\)/).waitFor();
  assert.equal(await page.locator(".codelens-decoration").count(), 0);
  await command("File: Revert File");

  await open("src");
  await open("lib.rs");
  await line(/fn.seconds.*O\(len\(self\.tracks\)\)/).waitFor();
  await command("View: Toggle Primary Side Bar Visibility");
  await line("fn seconds").click();
  await page.keyboard.press("Control+End");
  for (const key of ["ArrowUp", "ArrowUp", "ArrowUp", "ArrowUp", "Home"]) {
    await page.keyboard.press(key);
  }
  await page.keyboard.press("Shift+End");
  await page.keyboard.insertText("let played: Vec<u32> = played.to_vec();");
  await line(/fn.unplayed_quickly.*\(stale\)/).waitFor();
  await page.keyboard.press("Control+s");
  await line(/fn.unplayed_quickly.*O\(len\S+.\*.len\S+\)/).waitFor();
  await page.locator(".squiggly-warning").waitFor();
  await line("fn unplayed_quickly").getByText("unplayed_quickly").click();
  await command("Show or Focus Hover");
  await page.locator(".monaco-hover", { hasText: /grew from.*because/s }).waitFor();
  if (process.env.IMPADT_PICTURE) {
    await page.screenshot({ path: process.env.IMPADT_PICTURE });
  }
});

test("it says so if the program is missing", async (context) => {
  const scratch = mkdtempSync(join(tmpdir(), "impadt-"));
  const project = join(scratch, "playlist");
  makeProject(project);
  write(join(project, ".vscode/settings.json"), JSON.stringify({ "impadt.path": join(scratch, "nowhere") }));
  const own = { "security.workspace.trust.enabled": false };
  const page = await openPage(context, `${await startEditor(context, scratch, own)}?folder=${project}`);
  await page.getByRole("treeitem", { name: "count.imp", exact: true }).click();
  await page.locator(".notification-list-item", { hasText: "set impadt.path" }).waitFor();
  write(join(project, ".vscode/settings.json"), "{}");
  await page.locator(".view-line", { hasText: /O\(n\)/ }).waitFor();
});
