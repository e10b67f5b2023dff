import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

test.skipIf(process.platform === 'win32')(
  'a Node without Node-API 10 restarts under the bundled one, or says what it needs',
  () => {
    const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    for (const path of ['out/main', 'node_modules/node/bin'])
      mkdirSync(join(folder, path), { recursive: true });
    cpSync('bin', join(folder, 'bin'), { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
    writeFileSync(
      join(folder, 'out/main/cli.js'),
      'console.log(process.versions.napi); process.exit();',
    );

    // Node 22.13 has the right major version, and Node-API 9.
    const older = 'data:text/javascript,Object.defineProperty(process.versions,"napi",{value:"9"})';
    const launch = () =>
      spawnSync(process.execPath, ['--import', older, join(folder, 'bin/waybill.js')], {
        encoding: 'utf8',
        env: {},
      });

    expect(launch()).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('22.14'),
    });

    symlinkSync(process.execPath, join(folder, 'node_modules/node/bin/node'));
    expect(launch()).toMatchObject({ status: 0, stdout: `${process.versions.napi}\n` });
  },
);
