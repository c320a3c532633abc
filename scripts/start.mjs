// npm start: any command, or with none, the bundled crash.
if (process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
if (process.argv.length === 2) process.argv.push("demo", "crash");
await import("../dist/nockscope.js");
