// Removals, and the commands of an admin. No test here needs a chain.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import type { SettingsChange } from '../../src/shared/settings.ts';
import { runInProcess } from '../support/command.ts';
import { homeOnEitherStore } from '../support/users.ts';

const [A, B] = ['1', '2'].map((digit) => `0x${digit.repeat(40)}`);
const chain = (id: number, token: string) => ({
  id,
  rpc: ['http://127.0.0.1:1/NODEKEY'],
  tokens: { [token]: { address: A, decimals: 6 } },
});
const policy = { chains: ['ink'], limits: [{ token: 'USDC' }] };
const CONFIG = {
  chains: { base: chain(1, 'USDC'), ink: chain(2, 'DAI'), mode: chain(3, 'DAI') },
  accounts: {
    main: { address: A, signer: { kind: 'safe' }, policy },
    spare: { address: B, signer: { kind: 'watch' } },
  },
  defaults: { account: 'main', fromChain: 'mode' },
};

test('a removal is refused, with the reason, while something names it', async () => {
  const { change } = (await homeOnEitherStore(CONFIG)).as(LOCAL_USER).settings;
  const refused: [SettingsChange, RegExp][] = [
    [{ kind: 'remove-account', account: 'main' }, /named by the defaults/],
    [{ kind: 'remove-chain', chain: 'mode' }, /named by the defaults/],
    [{ kind: 'remove-chain', chain: 'ink' }, /named by the policy of "main"/],
    [{ kind: 'remove-chain', chain: 'base' }, /named by the policy of "main"/],
    [{ kind: 'remove-token', chain: 'base', token: 'USDC' }, /named by the policy of "main"/],
    [{ kind: 'remove-token', chain: 'base', token: 'constructor' }, /not in the settings/],
    [{ kind: 'policy', account: 'main', before: null, policy: {} }, /changed meanwhile/],
    [
      { kind: 'policy', account: 'main', before: policy, policy: { limit: 1 } },
      /Nothing was saved/,
    ],
  ];
  for (const [removal, reason] of refused) await expect(change(removal)).rejects.toThrow(reason);

  await change({ kind: 'remove-token', chain: 'ink', token: 'DAI' });
  await change({ kind: 'remove-account', account: 'spare' });
  await change({ kind: 'remove-account', account: 'main' });
  expect(await change({ kind: 'remove-chain', chain: 'base' })).toMatchObject({
    accounts: [],
    defaults: { fromChain: 'mode' },
    chains: [{ name: 'ink', tokens: [] }, { name: 'mode' }],
  });
});

test('the configuration is exported and imported, through the same checks and audit', async () => {
  const { folder } = (await homeOnEitherStore(CONFIG)).home;
  const run = (...args: string[]) => runInProcess(folder, ...args);
  const path = join(folder, 'exported.json');
  await run('config', 'export', path);
  const exported = JSON.parse(readFileSync(path, 'utf8'));
  expect(exported).toMatchObject(CONFIG);

  function importing(edit: object, ...flags: string[]) {
    writeFileSync(path, JSON.stringify({ ...exported, ...edit }));
    return run('config', 'import', path, '--json', ...flags);
  }
  const repeats = { days: 4 };
  expect((await importing({ network: 'mainnet' }, '--yes')).stderr).toContain('practice alone');
  expect((await importing({ repeats: { days: -1 } }, '--yes')).stderr).toContain('repeats.days');
  expect((await importing({ repeats })).status, 'nobody confirmed').toBe(2);

  const changes = [{ key: 'repeats.days', before: null, after: '4' }];
  expect((await importing({ repeats }, '--yes')).json).toEqual({ changes });
  expect((await run('config', 'export')).json).toEqual({ ...exported, repeats });

  const { entries } = (await run('audit', '--kind', 'settings,users', '--json')).json;
  expect(entries).toMatchObject([{ actor: LOCAL_USER.name, changes }]);
  expect((await run('audit')).stdout).toContain('repeats.days: (not set) → 4');
  expect((await run('audit', 'export', '--kind', 'settings')).stdout).toMatch(
    /,repeats.days,,4\r\n$/,
  );
});

test('a waiting change is listed, approved and rejected by command', async () => {
  const { home, as } = await homeOnEitherStore();
  const run = (...args: string[]) => runInProcess(home.folder, ...args, '--json', '--yes');
  const { user } = (await run('users', 'add', 'Ada', '--role', 'admin')).json;
  await run('users', 'add', 'Bob', '--role', 'admin');

  const { add } = as({ ...user, kind: 'person' }).users;
  for (const name of ['Sam', 'Tom'])
    await expect(add({ name, roles: ['viewer'] })).rejects.toThrow(/until another admin approves/);

  const { changes } = (await run('changes')).json;
  const idOf = (name: string) => changes.find(({ title }: any) => title.endsWith(name)).id;
  expect((await run('changes', 'approve', idOf('Sam'))).json).toHaveProperty('invitation');
  expect((await run('changes', 'reject', idOf('Tom'), '--reason', 'Who?')).status).toBe(0);
  expect((await run('users')).json.users.map(({ name }: any) => name)).toEqual([
    'Ada',
    'Bob',
    'Sam',
  ]);
});
