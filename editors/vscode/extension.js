const vscode = require("vscode");

exports.activate = ({ subscriptions }) =>
  subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory("nockscope", {
      createDebugAdapterDescriptor: () =>
        new vscode.DebugAdapterExecutable(vscode.workspace.getConfiguration("nockscope").get("command"), ["dap"]),
    }),
    vscode.debug.registerDebugConfigurationProvider("nockscope", {
      // With no launch.json, F5 debugs the open file.
      resolveDebugConfiguration: (folder, given) => ({
        type: "nockscope",
        request: "launch",
        name: "This file",
        program: vscode.window.activeTextEditor?.document.fileName,
        cwd: folder?.uri.fsPath,
        ...given,
      }),
    }),
  );
