import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const require = createRequire(import.meta.url);

const SETTINGS = {
  evmVersion: 'cancun',
  viaIR: true,
  optimizer: { enabled: true, runs: 10_000 },
  // The desk compares deployed code with ours, so a reworded comment must not change it.
  metadata: { appendCBOR: false },
};

const OUTPUTS = { '*': ['abi', 'evm.bytecode.object', 'evm.deployedBytecode.object'] };

type Solc = {
  compile(input: string, callbacks: { import(path: string): { contents: string } }): string;
};

type Compiled = {
  abi: unknown[];
  evm: { bytecode: { object: string }; deployedBytecode: { object: string } };
};

type Output = {
  errors?: { severity: string; formattedMessage: string }[];
  contracts: Record<string, Record<string, Compiled>>;
};

/**
 * Writes `<Name>.json` for each deployable contract under `folder`, unless nothing has changed.
 * Solc uses one core, so the files can be dealt out among several `shares`, of which this does one.
 */
export function compileContracts(folder: string, out: string, share = 0, shares = 1): void {
  const sources = readSources(folder);
  const paths = Object.entries(sources)
    .sort(([, a], [, b]) => b.content.length - a.content.length)
    .flatMap(([path], index) => (shareOf(index, shares) === share ? path : []));
  const outputSelection = Object.fromEntries(paths.map((path) => [path, OUTPUTS]));
  const settings = { ...SETTINGS, outputSelection };
  const input = JSON.stringify({ language: 'Solidity', sources, settings });

  const stamp = join(out, `.compiled-${share}`);
  const digest = createHash('sha256')
    .update(input)
    .update(readFileSync('package-lock.json'))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;

  const { contracts } = compile(input);
  for (const path of paths) {
    for (const [name, { abi, evm }] of Object.entries(contracts[path] ?? {})) {
      if (evm.bytecode.object === '') continue;

      const bytecode = `0x${evm.bytecode.object}`;
      const deployedBytecode = `0x${evm.deployedBytecode.object}`;
      writeFileSync(join(out, `${name}.json`), JSON.stringify({ abi, bytecode, deployedBytecode }));
    }
  }
  writeFileSync(stamp, digest);
}

/** Deals there and back, so that the first share does not get the larger file of every round. */
function shareOf(index: number, shares: number): number {
  const turn = index % (2 * shares);
  return turn < shares ? turn : 2 * shares - 1 - turn;
}

function readSources(folder: string): Record<string, { content: string }> {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.sol'))
    .map((path) => `${folder}/${path.replaceAll('\\', '/')}`)
    .sort();

  return Object.fromEntries(paths.map((path) => [path, { content: readFileSync(path, 'utf8') }]));
}

function compile(input: string): Output {
  const solc: Solc = require('solc');
  const output: Output = JSON.parse(
    solc.compile(input, {
      import: (path) => ({ contents: readFileSync(require.resolve(path), 'utf8') }),
    }),
  );

  const errors = (output.errors ?? []).filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join('\n'));
  return output;
}
