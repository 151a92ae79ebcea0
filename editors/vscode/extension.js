const vscode = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

let client;

async function start(watcher) {
  const settings = vscode.workspace.getConfiguration('winter');
  const command = settings.get('path');
  client = new LanguageClient(
    'winter',
    'Winter',
    { command, args: ['lsp', ...settings.get('arguments')] },
    {
      documentSelector: ['file', 'untitled'].map((scheme) => ({ scheme, language: 'winter' })),
      synchronize: { fileEvents: watcher },
    },
  );
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showErrorMessage(`Cannot start \`${command} lsp\`. Install the winter tool, or set winter.path.`);
  }
}

exports.deactivate = async () => client?.stop();

exports.activate = (context) => {
  const watcher = vscode.workspace.createFileSystemWatcher('**/*.win');
  let started = start(watcher);
  context.subscriptions.push(
    watcher,
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration('winter')) {
        started = started.then(exports.deactivate).then(() => start(watcher));
      }
    }),
  );
  return started;
};
