// Starts `impadt lsp` once the workspace is trusted, and again when its settings change.

import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { commands, type ExtensionContext, type TextDocument, window, workspace } from "vscode";
import { type Executable, LanguageClient, type LanguageClientOptions } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
// Restarts take turns, so that there are never two servers.
let restarting: Promise<void> = Promise.resolve();

function server(): Executable {
  const settings = workspace.getConfiguration("impadt");
  // An editor that was started from the desktop may lack cargo's folder.
  const cargo = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "bin");
  return {
    command: settings.get<string>("path") || "impadt",
    args: ["lsp", ...settings.get<string[]>("arguments", [])],
    options: { env: { ...process.env, PATH: [process.env.PATH, cargo].filter(Boolean).join(delimiter) } },
  };
}

function showsHints(document: TextDocument): boolean {
  return String(workspace.getConfiguration("editor.inlayHints", document).get("enabled")).startsWith("on");
}

async function replaceClient(): Promise<void> {
  await deactivate();
  if (!workspace.isTrusted) {
    return;
  }
  const options: LanguageClientOptions = {
    documentSelector: [
      { language: "rust", scheme: "file" },
      { language: "impadt", scheme: "file" },
      { language: "impadt", scheme: "untitled" },
    ],
    middleware: { provideCodeLenses: (document, token, next) => (showsHints(document) ? [] : next(document, token)) },
  };
  client = new LanguageClient("impadt", "impadt", server(), options);
  await client.start().catch(() => {
    void window.showErrorMessage("impadt did not start. Install it with cargo, or set impadt.path.");
  });
}

function restart(): Promise<void> {
  restarting = restarting.then(replaceClient);
  return restarting;
}

export function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand("impadt.restart", restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("impadt") && restart()),
  );
  return restart();
}

export async function deactivate(): Promise<void> {
  // One that never started cannot be stopped.
  await client?.dispose().catch(() => undefined);
  client = undefined;
}
