// The package for a team's server: the last build, less the practice network and the window.
import { cpSync, globSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import full from '../package.json' with { type: 'json' };
import { contentsOf } from './third-party/chunks.ts';
import { writeDocuments } from './third-party/documents.ts';

const ENTRIES = ['cli.js', 'tonconnect.js'];

/** A newer Node for an old system, and the drivers of Ledger and PKCS #11. */
const OPTIONAL = ['node', 'node-hid', 'pkcs11js'];

/** Copies only what it names, so that nothing added for practice can slip in. */
export function writeServerPackage(folder: string): void {
  const main = contentsOf('main', ENTRIES);
  const ownContracts = globSync('contracts/*.sol').map((path) => basename(path, '.sol'));

  for (const path of [
    ...['README.md', 'bin', 'docs', 'examples', 'out/renderer'],
    ...main.files.map((file) => `out/main/${file}`),
    ...ownContracts.map((name) => `out/artifacts/${name}.json`),
  ])
    cpSync(path, join(folder, path), { recursive: true });

  const { version, license, type, bin, files, engines, imports, dependencies } = full;
  const optional = Object.entries(full.optionalDependencies);
  const manifest = {
    name: 'waybill-server',
    description: "Waybill for a team's server, without the practice network",
    private: true,
    ...{ version, license, type, bin, files, engines, imports, dependencies },
    optionalDependencies: Object.fromEntries(optional.filter(([name]) => OPTIONAL.includes(name))),
    allowScripts: full.allowScripts,
  };

  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest, null, 2));
  writeDocuments(join(folder, 'out'), manifest, {
    bundled: [...main.packages, ...contentsOf('renderer').packages],
  });
}
