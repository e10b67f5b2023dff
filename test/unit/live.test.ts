import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Constants, Context } from '@0xsequence/wallet-primitives';
import { expect, onTestFinished, test } from 'vitest';
import { initHome } from '../../src/main/desk/presets/init.ts';
import { MAINNET } from '../../src/main/desk/presets/mainnet.ts';
import { parseConfig } from '../../src/main/hosts/config-file.ts';
import { LIVE_NETWORKS } from '../../src/shared/config.ts';
import { isTotalOf } from '../../src/shared/typed-total.ts';

const require = createRequire(import.meta.url);
const { CHAIN_IDs, TOKEN_SYMBOLS_MAP } = require('@across-protocol/constants');
const deployed = JSON.parse(
  readFileSync(
    'node_modules/@across-protocol/contracts/dist/broadcast/deployed-addresses.json',
    'utf8',
  ),
);

test.each(LIVE_NETWORKS)(
  "a %s home agrees with Across's packages, and is never overwritten",
  (network) => {
    const home = mkdtempSync(join(tmpdir(), 'waybill-'));
    onTestFinished(() => rmSync(home, { recursive: true }));
    initHome(home, network);
    for (const again of LIVE_NETWORKS)
      expect(() => initHome(home, again)).toThrow(/already has a config/);

    const config = parseConfig(JSON.parse(readFileSync(join(home, 'config.json'), 'utf8')));
    expect(config.network).toBe(network);

    for (const [name, { kind, id, tokens }] of Object.entries(config.chains)) {
      // Across serves neither TON nor TAC, whose tokens come from TAC's own list.
      if (kind !== 'evm' || name === 'tac') continue;

      for (const [token, listing] of Object.entries(tokens)) {
        const { addresses, decimals } = TOKEN_SYMBOLS_MAP[token];
        expect(listing).toEqual({ address: addresses[id], decimals });
      }

      const theirs = deployed.chains[id].contracts;
      expect(config.rails.across!.contracts[name]).toEqual({
        spokePool: theirs.SpokePool.address,
        handler: theirs.MulticallHandler.address,
      });
    }
  },
);

test("mainnet's USDT on Tron and USDC on Solana are those that Across lists", () => {
  const { tron, solana } = MAINNET.chains;

  expect(tron.tokens.USDT!.address).toBe(TOKEN_SYMBOLS_MAP.USDT.addresses[tron.id]);
  expect(solana.tokens.USDC!.address).toBe(TOKEN_SYMBOLS_MAP.USDC.addresses[CHAIN_IDs.SOLANA]);
});

test("Trails' wallet contracts are those of Sequence's library, on every chain that Across serves", () => {
  const { trails, across } = MAINNET.rails;
  const { factory, stage1: mainModule } = Context.Rc5;

  expect(Object.keys(trails.contracts)).toEqual(Object.keys(across.contracts));
  for (const contracts of Object.values(trails.contracts))
    expect(contracts).toMatchObject({ factory, mainModule, guest: Constants.DefaultGuestAddress });
});

test('a typed total must give each token exactly', () => {
  const one = [1_000_000_000n, 250_500_000n].map((amount) => ({
    token: 'USDC',
    decimals: 6,
    amount,
  }));
  const two = [...one, { token: 'DAI', decimals: 18, amount: 40n * 10n ** 18n }];

  const right = ['1250.5', ' 1,250.50 usdc '];
  const wrong = ['', 'y', '1250', '1250,5', '12,50.5', '1250.5000001', '1250.5 DAI', '1250.5 + 1'];
  expect([...right, ...wrong].filter((typed) => isTotalOf(one, typed))).toEqual(right);

  const both = ['40 DAI + 1250.5 USDC', '1290.5', '1250.5 + 40', '40 DAI + 40 DAI', '1250.5 USDC'];
  expect(both.filter((typed) => isTotalOf(two, typed))).toEqual([both[0]]);
  expect(
    isTotalOf([...one, { token: 'USD0++', decimals: 0, amount: 3n }], '3 USD0++ +1250.5 USDC'),
  ).toBe(true);
});
