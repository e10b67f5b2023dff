// Writes waybill-server-VERSION.tgz into the project's folder.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { writeServerPackage } from './server-package.ts';

const FOLDER = './dist/server';

rmSync(FOLDER, { recursive: true, force: true });
writeServerPackage(FOLDER);

const { status } = spawnSync(`npm pack --loglevel=warn ${FOLDER}`, {
  shell: true,
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
