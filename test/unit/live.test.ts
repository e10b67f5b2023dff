import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Constants, Context } from '@0xsequence/wallet-primitives';
import type { Chain } from 'viem';
import * as viemChains from 'viem/chains';
import { expect, onTestFinished, test } from 'vitest';
import { addPresetChain, presetsFor } from '../../src/main/desk/presets/add-chain.ts';
import { initHome, networkOfChain } from '../../src/main/desk/presets/init.ts';
import { MAINNET } from '../../src/main/desk/presets/mainnet.ts';
import { MORE_CHAINS } from '../../src/main/desk/presets/more-chains.ts';
import { parseConfig } from '../../src/main/hosts/storage/config-text.ts';
import { knownChain } from '../../src/shared/chain-names.ts';
import { type ConfigInput, evmChain, LIVE_NETWORKS } from '../../src/shared/config.ts';
import { isTotalOf } from '../../src/shared/typed-total.ts';

const require = createRequire(import.meta.url);
const { CHAIN_IDs, PUBLIC_NETWORKS, TOKEN_SYMBOLS_MAP } = require('@across-protocol/constants');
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

      // Across lists no EURC.
      const { EURC: _, USDT0, ...dollars } = tokens;
      // Across lists only the bridged USDT of Optimism, which is the one chain that has both.
      expect(USDT0?.address.slice(0, 8)).toBe(id === 10 ? '0x01bFF4' : undefined);
      for (const [token, listing] of Object.entries(dollars)) {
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

test("every preset can be added once, and agrees with viem and with Across's packages", () => {
  const file: ConfigInput = structuredClone(MAINNET);
  expect(Object.keys(file.rails!.across!.contracts!)).not.toContain('bsc');

  const presets = presetsFor(file);
  expect(presets.map(({ name }) => name)).toEqual(Object.keys(MORE_CHAINS));
  for (const { name } of presets) addPresetChain(file, name);
  expect(presetsFor(file)).toEqual([]);
  expect(() => addPresetChain(file, 'bsc')).toThrow(/already has bsc/);

  const config = parseConfig(file);
  for (const { name, id } of presets) {
    const { tokens, gasToken, multicall } = evmChain(config, name)!;
    const theirs = Object.values(viemChains).find((each: any) => each.id === id && !each.testnet);
    expect([gasToken, multicall!.toLowerCase(), knownChain(name)?.id, networkOfChain(id)]).toEqual([
      (theirs as Chain).nativeCurrency.symbol,
      (theirs as Chain).contracts!.multicall3!.address.toLowerCase(),
      id,
      'mainnet',
    ]);

    const pinned = config.rails.across!.contracts[name];
    const { SpokePool, MulticallHandler } = deployed.chains[id]?.contracts ?? {};
    expect([pinned?.spokePool, pinned?.handler]).toEqual([
      SpokePool?.address,
      MulticallHandler?.address,
    ]);

    for (const token of pinned ? ['USDC', 'USDT'] : []) {
      const { addresses, decimals } = TOKEN_SYMBOLS_MAP[name === 'bsc' ? `${token}-BNB` : token];
      expect(tokens[token]).toEqual(addresses[id] && { address: addresses[id], decimals });
    }
    const domain = PUBLIC_NETWORKS[id]?.cctpDomain;
    if (domain !== undefined) expect(config.rails.cctp!.contracts[name]?.domain ?? -1).toBe(domain);
  }
});

test('a preset sets up no new rail, replaces no pinned contract, and stays on its network', () => {
  const mine = { spokePool: `0x${'1'.repeat(40)}`, handler: `0x${'2'.repeat(40)}` };
  const file: ConfigInput = { network: 'mainnet', rails: { across: { contracts: { bsc: mine } } } };

  addPresetChain(file, 'bsc');
  expect(file.rails).toEqual({ across: { contracts: { bsc: mine } } });

  const renamed = { ...file, chains: { bnb: file.chains!.bsc! } };
  expect(() => addPresetChain(renamed, 'bsc')).toThrow(/its id 56/);
  expect(() => addPresetChain(file, 'mars')).toThrow(/no preset for "mars".*Choose from ethereum/);
  for (const network of ['testnet', 'practice'] as const)
    expect(() => addPresetChain({ network }, 'bsc')).toThrow(/no preset/);
});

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
