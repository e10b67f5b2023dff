#!/usr/bin/env node
import module from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// An import of node:fs would run each of its getters, and so load much that no command needs.
const require = module.createRequire(import.meta.url);
const { existsSync } = require('node:fs');

// better-sqlite3 crashes the process without Node-API 10, which came in Node 22.14 and 23.6.
const OLDEST_NODE_API = 10;

if (Number(process.versions.napi) >= OLDEST_NODE_API) await run();
else restartUnderBundledNode();

async function run() {
  const entry = new URL('../out/main/cli.js', import.meta.url);
  if (!existsSync(entry)) fail('Waybill is not built yet. Run `npm run build` in its folder.');

  module.enableCompileCache?.();
  await import(entry.href);
}

function restartUnderBundledNode() {
  const node = bundledNode();
  if (!node) {
    fail(
      `Waybill needs Node-API ${OLDEST_NODE_API} (Node 22.14, 23.6 or later), and this is ${process.version}. ` +
        'Install a newer Node, or reinstall Waybill with optional dependencies and their scripts.',
    );
  }

  const { spawn } = require('node:child_process');
  // The channel closes when this process dies, even by SIGKILL, and the child then stops too.
  const child = spawn(node, [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => child.kill(signal));

  child.on('exit', (code, signal) => {
    if (signal === null) process.exit(code);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}

function bundledNode() {
  const name = process.platform === 'win32' ? 'node.exe' : 'node';

  return (require.resolve.paths('waybill') ?? [])
    .map((modules) => join(modules, 'node', 'bin', name))
    .find((path) => existsSync(path) && dirname(path) !== dirname(process.execPath));
}

function fail(message) {
  console.error(message);
  process.exit(1);
}
