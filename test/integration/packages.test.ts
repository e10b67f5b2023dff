// What the last build ships: its notices and SBOM, and the server package that is made from it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  globSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { writeServerPackage } from '../../scripts/server-package.ts';
import { finished } from '../support/cli.ts';

const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
const scriptsIn = (root: string) =>
  globSync('out/main/**/*.js', { cwd: root }).map((path) => read(root, path));

function packagesIn(root: string): string[] {
  const { components } = JSON.parse(read(root, 'out/sbom.cdx.json'));
  return components.map(({ group, name }: any) => (group ? `${group}/${name}` : name));
}

let server: string;

beforeAll(() => {
  server = mkdtempSync(join(tmpdir(), 'waybill-'));
  writeServerPackage(server);
  mkdirSync(join(server, 'node_modules'));
  const sqlite = 'node_modules/better-sqlite3';
  symlinkSync(resolve(sqlite), join(server, sqlite), 'junction');
});
afterAll(() => rmSync(server, { recursive: true, maxRetries: 5 }));

function start(home: string, ...args: string[]) {
  const child = spawn(process.execPath, [join(server, 'bin/waybill.js'), ...args], {
    env: { ...process.env, WAYBILL_HOME: join(server, home) },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

test.each(['ordinary', 'server'])(
  "the %s package's SBOM and notices name all that it holds",
  (kind) => {
    const root = kind === 'server' ? server : '.';
    // The bundler also names each module in a comment, which the SBOM is not made from.
    const named = scriptsIn(root).flatMap((code) =>
      [...code.matchAll(/^\/\/ \S*node_modules\/((?:@[^/]+\/)?[^/]+)\//gm)].map(([, name]) => name),
    );
    const others = [
      'react',
      '@fontsource-variable/inter',
      'better-sqlite3',
      '@openzeppelin/contracts',
    ];
    const expected = [...new Set([...named, ...others])];
    const [listed, notices] = [
      packagesIn(root),
      read(root, 'out/renderer/third-party-notices.txt'),
    ];

    expect(expected).toEqual(expect.arrayContaining(['viem', 'better-auth', '@tonconnect/sdk']));
    expect(expected.filter((name) => !listed.includes(name!))).toEqual([]);
    expect(listed.filter((name) => !notices.includes(`\n${name} `))).toEqual([]);
    expect(listed.filter((name) => ['vitest', 'typescript', 'solc'].includes(name))).toEqual([]);
    expect(notices).toContain('SIL OPEN FONT LICENSE');
    expect(read(root, 'out/sbom.cdx.json')).not.toContain('://');
  },
);

test("the server package has Waybill's own contracts, and nothing that runs a practice network", () => {
  const artifacts = globSync('out/artifacts/*', { cwd: server }).map((path) =>
    basename(path, '.json'),
  );
  expect(artifacts.sort()).toEqual([
    'ActionEntry',
    'ActionRunner',
    'ActionTracer',
    'BatchPublisher',
    'CodeProbe',
    'Simulator',
    'TacActionProxy',
  ]);

  const practiceOnly = [
    '@aave/core-v3',
    '@across-protocol/contracts',
    '@uniswap/v3-core',
    '@ton/sandbox',
    '@tonappchain/artifacts',
    '@foundry-rs/anvil-linux-amd64',
    'litesvm',
  ];
  const found = (root: string) => ({
    packages: practiceOnly.filter((name) => packagesIn(root).includes(name)),
    hasChains: scriptsIn(root).some((code) =>
      /^\/\/ src\/main\/practice\/(network|ton\/|tron\/|solana\/)/m.test(code),
    ),
  });
  expect(found('.')).toEqual({ packages: practiceOnly, hasChains: true });
  expect(found(server)).toEqual({ packages: [], hasChains: false });
});

test.each(['testnet', 'mainnet'])('it serves a %s home, with its notices', async (network) => {
  // With no chains, it has no node to call.
  mkdirSync(join(server, network));
  writeFileSync(join(server, network, 'config.json'), JSON.stringify({ network }));

  const child = start(network, 'server', '--port', '0', '--json');
  const { url } = JSON.parse((await once(createInterface(child.stdout), 'line'))[0]);

  expect((await fetch(`${url}/healthz`)).status).toBe(200);
  expect(await (await fetch(`${url}/third-party-notices.txt`)).text()).toMatch(
    /^Third-party notices for waybill-server/,
  );
  child.kill();
  await once(child, 'exit');
});

test('it refuses to practise, and leaves the home free for a live network', async () => {
  for (const args of [['server', '--port', '0'], ['practice', 'up'], ['list']]) {
    expect(await finished(start('new', ...args)), args[0]).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('server package, which has no practice network'),
    });
  }
  expect(existsSync(join(server, 'new/journal.sqlite'))).toBe(false);
  expect((await finished(start('new', 'init', '--network', 'testnet'))).status).toBe(0);
});
