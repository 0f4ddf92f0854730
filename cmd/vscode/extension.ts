import { execFile } from "node:child_process";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import languages from "./languages.json";

let client: LanguageClient | undefined;

function program(): string {
  return vscode.workspace.getConfiguration("rmlcheck").get("path", "rmlcheck");
}

async function openPage(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document || (document.isDirty && !(await document.save()))) return;
  const command = document.languageId === "rmlcheck-spec" ? "test" : "explore";
  const args = [command, document.fileName, "--format", "html", "--timeout", "10s"];
  // A finding is a status other than 0, so only the lack of a page is a failure.
  execFile(program(), args, { maxBuffer: 64 << 20 }, (error, page, complaint) => {
    if (!page) return void vscode.window.showErrorMessage(complaint || String(error));
    vscode.window.createWebviewPanel("rmlcheck", "rmlcheck", vscode.ViewColumn.Beside, { enableScripts: true }).webview.html = page;
  });
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(vscode.commands.registerCommand("rmlcheck.openPage", openPage));
  const documentSelector = languages.map(({ id }) => ({ scheme: "file", language: id }));
  client = new LanguageClient("rmlcheck", { command: program(), args: ["lsp"] }, { documentSelector });
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
