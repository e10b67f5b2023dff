import { expect, test } from 'vitest';
import { loosenedKeys, loosenings } from '../../src/main/desk/controls/policy/loosens.ts';
import { parseConfig } from '../../src/main/hosts/storage/config-text.ts';
import { policySchema } from '../../src/shared/policy.ts';

const [A, B, C] = ['1', '2', '3'].map((digit) => `0x${digit.repeat(40)}`) as [
  string,
  string,
  string,
];

const limit = (fields: object = {}, token = 'USDC') => ({ limits: [{ token, ...fields }] });
const quorum = (fields: object = {}) => ({
  approvals: { above: '100', required: 2, approvers: { a: A, b: B, c: C }, ...fields },
});
const call = (fields: object = {}) => ({ calls: [{ permissions: [{ target: A }], ...fields }] });
const BOOK = { recipients: 'address-book' };
const [USDC, TON] = [{ token: 'USDC' }, { token: 'TON', perDay: '5' }];

/** The second is tighter than the first, and going back loosens `key`. */
const ORDERED: [key: string, looser: object | undefined, tighter: object][] = [
  ['limits', undefined, limit()],
  ['limits', limit(), { limits: [] }],
  ['limits', limit(), limit({ perDay: '5' })],
  ['limits', limit({ perDay: '5.000001' }), limit({ perDay: '5' }, 'usdc')],
  ['limits', limit({ perTransfer: '1' }), limit({ perTransfer: '0' })],
  ['limits', limit({ perDay: '9' }), { limits: ['9', '5'].map((perDay) => ({ ...USDC, perDay })) }],
  ['recipients', { calls: [] }, { ...BOOK, calls: [] }],
  ['blocked', { blocked: [A] }, { blocked: [B, A] }],
  ['chains', {}, { chains: [] }],
  ['chains', { chains: ['base', 'ton'] }, { chains: ['ton'] }],
  ['rails', { rails: ['direct', 'eco'] }, { rails: ['direct'] }],
  ['calls', {}, call()],
  ['calls', { ...BOOK, ...call() }, BOOK],
  ['calls', call(), call({ expires: '2030-01-01T00:00:00Z' })],
  [
    'calls',
    call({ expires: '2030-01-01T00:00:00-05:00' }),
    call({ expires: '2030-01-01T01:00:00Z' }),
  ],
  ['calls', call({ permissions: [{ target: A }, { target: B }] }), call()],
  ['calls', call({ nativeLimit: '1' }), call()],
  ['approvals', {}, quorum()],
  ['approvals', quorum({ above: '101' }), quorum()],
  ['approvals', quorum({ required: 1 }), quorum()],
  ['approvals', quorum(), quorum({ approvers: { a: A, b: B } })],
  ['approvals', quorum({ users: 'any' }), quorum({ users: ['Ann'] })],
  ['approvals', quorum({ users: ['Ann'] }), quorum()],
  ['approvals', quorum({ overDailyLimit: true }), quorum()],
];

/** Neither can be proved tighter than the other. */
const UNORDERED: [key: string, one: object, other: object][] = [
  ['limits', limit({}, 'USDC'), limit({}, 'USDT')],
  ['limits', limit({ perDay: '5' }), limit({ perTransfer: '5' })],
  ['limits', { limits: [USDC, TON] }, { limits: [USDC] }],
  ['blocked', { blocked: [A] }, { blocked: [B] }],
  ['calls', call({ nativeLimit: '2' }), call({ nativeLimit: '1' })],
  ['calls', call({ chain: 'base' }), call()],
  ['approvals', quorum({ approvers: { a: A, b: B } }), quorum({ approvers: { a: A, b: C } })],
  ['approvals', quorum({ approvers: { a: A, b: B } }), quorum({ approvers: { a: A, z: B } })],
];

const keys = (before?: object, after?: object) =>
  loosenedKeys(before && policySchema.parse(before), after && policySchema.parse(after));

test.each(ORDERED)('%s: %j is looser than %j', (key, looser, tighter) => {
  expect(keys(tighter, looser)).toEqual([key]);
  expect([keys(looser, tighter), keys(tighter, tighter)]).toEqual([[], []]);
});

test.each(UNORDERED)('%s: a change between %j and %j loosens, either way', (key, one, other) => {
  expect([keys(one, other), keys(other, one)]).toEqual([[key], [key]]);
});

test('new approvers who can lift a daily limit loosen it', () => {
  const daily = limit({ perDay: '5' });
  expect(keys(daily, { ...daily, ...quorum({ overDailyLimit: true }) })).toEqual(['approvals']);
});

const kms = (keyId: string) => ({ kind: 'aws-kms', keyId, region: 'eu-west-1' });
const chain = (id: number, tokens: object = {}) => ({ id, rpc: ['http://127.0.0.1:1'], tokens });
const main = { address: A, signer: kms('k'), policy: { ...limit(), chains: ['base', 'ink'] } };
const base = chain(1, { USDC: { address: B, decimals: 6 } });

test.each<[string, object, RegExp | null]>([
  ['another setting', { repeats: { days: 1 } }, null],
  ['removing the account', { accounts: {} }, null],
  ['a watched account', { accounts: { main, w: { address: C, signer: { kind: 'watch' } } } }, null],
  ['a chain that no policy names', { chains: { base, other: chain(2) } }, null],
  ['the same key under a new name', { accounts: { again: main } }, /another key.*had a policy/],
  ['an alias of the key', { accounts: { main, b: { address: C, signer: kms('alias') } } }, /key/],
  ['another key for the account', { accounts: { main: { ...main, signer: kms('x') } } }, /key/],
  [
    'a coin under a limited symbol',
    { chains: { base, x: { ...chain(2), gasToken: 'usdc' } } },
    /coin/,
  ],
  ['a chain under an allowed name', { chains: { base, ink: chain(2) } }, /adds the chain ink/],
  [
    'another token under a limited symbol',
    { chains: { base: chain(1, { USDC: { address: C, decimals: 6 } }) } },
    /on base as USDC/,
  ],
])('in the configuration: %s', (_, edit, reason) => {
  const before = { network: 'testnet', accounts: { main }, chains: { base } };
  const found = loosenings(parseConfig(before), parseConfig({ ...before, ...edit }), new Set([A]));
  expect(found.join(' ')).toMatch(reason ?? /^$/);
});

test("dropping a gas coin's limit loosens, since a rail's fees in it then have none", () => {
  const config = (...limits: object[]) =>
    parseConfig({
      network: 'testnet',
      accounts: { main: { ...main, policy: { limits } } },
      chains: { base: { ...base, gasToken: 'ETH' } },
    });
  const ETH = { token: 'eth', perDay: '1' };

  expect(loosenings(config(USDC, ETH), config(USDC), new Set()).join()).toMatch(/limits/);
  expect(loosenings(config(USDC, ETH), config(ETH), new Set())).toEqual([]);
});

const VAULT = { kind: 'erc4626', address: C };

test.each<[string, object, object, boolean]>([
  ['market', BOOK, { markets: { vault: VAULT } }, true],
  ['market', { calls: [] }, { markets: { vault: VAULT } }, true],
  ['market', { blocked: [A] }, { markets: { vault: VAULT } }, false],
  ['token', BOOK, chain(1, { X: { address: C, decimals: 6 } }), false],
  ['token', { ...BOOK, ...call() }, chain(1, { X: { address: C, decimals: 6 } }), true],
])('adding a %s under %j, as %j, loosens: %s', (_, policy, added, loosens) => {
  const config = (extra: object) =>
    parseConfig({
      network: 'testnet',
      accounts: { main: { ...main, policy } },
      chains: { base: { ...chain(1), ...extra } },
    });

  const found = loosenings(config({}), config(added), new Set());
  expect(found.join()).toMatch(loosens ? /would trust/ : /^$/);
  expect(loosenings(config(added), config(added), new Set())).toEqual([]);
  expect(loosenings(config(added), config({}), new Set())).toEqual([]);
});
