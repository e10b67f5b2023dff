import { existsSync, globSync, readFileSync } from 'node:fs';
import { validateConfiguration } from 'app-builder-lib/out/util/config/config.js';
import { DebugLogger } from 'builder-util';
import { expect, test } from 'vitest';

const read = (path: string) => JSON.parse(readFileSync(path, 'utf8'));
const config = read('electron-builder.json');

test("the installers' configuration meets electron-builder's schema, which does catch a slip", async () => {
  const validate = (given: object) => validateConfiguration(given, new DebugLogger(false));

  await validate(config);
  await expect(validate({ ...config, electronFuses: { runAsNod: false } })).rejects.toThrow();
});

test('it names only files that exist, and unpacks every native file that is installed with it', () => {
  const { main, dependencies } = read('package.json');
  const included = config.files.filter((pattern: string) => !pattern.startsWith('!'));

  for (const pattern of [...included, ...config.asarUnpack])
    expect(globSync(pattern), pattern).not.toEqual([]);
  expect([main, config.icon].filter((path) => !existsSync(path))).toEqual([]);

  const native = globSync([
    ...Object.keys(dependencies).map((name) => `node_modules/${name}/**/*.node`),
    'node_modules/pkcs11js/**/*.node',
    'node_modules/litesvm*/**/*.node',
    'node_modules/@foundry-rs/anvil-*/bin/*',
  ]);
  expect(globSync(config.asarUnpack)).toEqual(expect.arrayContaining(native));
});

test('an installed app cannot be made to act as Node, and holds no unlicensed package', () => {
  expect(config.electronFuses).toMatchObject({
    runAsNode: false,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    onlyLoadAppFromAsar: true,
  });
  expect(config.files).toContain('!**/node_modules/@tonappchain/artifacts/**');
});

test('Linux gets a .deb, and an AppImage that does not turn the sandbox off', () => {
  // Left unset, electron-builder makes these arguments ["--no-sandbox"].
  expect(config.appImage.executableArgs).toEqual([]);
  // It builds no .deb without a maintainer and a homepage.
  expect(config).toMatchObject({
    linux: { target: ['AppImage', 'deb'], maintainer: expect.stringMatching(/<.+@.+>/) },
    extraMetadata: { homepage: expect.any(String) },
  });
});

test('anvil comes for five platforms with no install script, and the lock names no registry', () => {
  const { packages } = read('package-lock.json');
  const anvils = Object.keys(packages).filter((path) => path.includes('@foundry-rs/anvil'));

  expect(anvils.map((path) => path.split('/anvil').at(-1))).toEqual([
    '-darwin-amd64',
    '-darwin-arm64',
    '-linux-amd64',
    '-linux-arm64',
    '-win32-amd64',
  ]);
  expect(
    anvils.filter((path) => packages[path].hasInstallScript || !packages[path].optional),
  ).toEqual([]);
  expect(Object.keys(packages).filter((path) => packages[path].resolved)).toEqual([]);
});
