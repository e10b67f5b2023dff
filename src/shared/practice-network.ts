import type { Address } from 'viem';

/**
 * What the practice network holds, known before it has ever run. Its chains have ids of their own,
 * so that nothing signed there is valid elsewhere.
 */
export const PRACTICE_CHAINS = {
  ethereum: {
    id: 7_310_001,
    tokens: { USDC: { decimals: 6 }, USDT: { decimals: 6 }, DAI: { decimals: 18 } },
  },
  base: { id: 7_310_002, tokens: { USDC: { decimals: 6 } } },
  arbitrum: {
    id: 7_310_003,
    tokens: { USDC: { decimals: 6 }, USDT: { decimals: 6 }, DAI: { decimals: 18 } },
    markets: {
      uniswap: { kind: 'uniswap-v3' },
      aave: { kind: 'aave-v3' },
      weth: { kind: 'weth' },
      'usdc-vault': { kind: 'erc4626' },
      staking: { kind: 'contract' },
    },
  },
} as const;

export type PracticeChain = keyof typeof PRACTICE_CHAINS;

const TON_TOKENS = {
  USDT: { decimals: 6 },
  TON: { decimals: 9, kind: 'volatile' },
  PASS: { decimals: 0, kind: 'nft' },
} as const;

/** The two that TAC joins. They run only where `@tonappchain/artifacts` is installed. */
export const PRACTICE_TON_CHAINS = {
  ton: { kind: 'ton', id: 7_310_005, tokens: TON_TOKENS },
  tac: {
    id: 7_310_004,
    tokens: TON_TOKENS,
    markets: { 'usdt-vault': { kind: 'erc4626' }, 'tac-proxy': { kind: 'contract' } },
  },
} as const;

export const PRACTICE_TRON = {
  kind: 'tron',
  id: 7_310_006,
  tokens: { USDT: { decimals: 6 } },
} as const;

/** It runs only where `litesvm` has a binary. */
export const PRACTICE_SOLANA = {
  kind: 'solana',
  id: 7_310_007,
  tokens: { USDC: { decimals: 6 } },
} as const;

export const ALL_PRACTICE_CHAINS = {
  ...PRACTICE_CHAINS,
  ...PRACTICE_TON_CHAINS,
  tron: PRACTICE_TRON,
  solana: PRACTICE_SOLANA,
};

export const PRACTICE_EVM_CHAINS = { ...PRACTICE_CHAINS, tac: PRACTICE_TON_CHAINS.tac };

export type PracticeEvmChain = keyof typeof PRACTICE_EVM_CHAINS;

/** No mock solver fills a transfer to this recipient, so staff can practise a refund. */
export const UNSERVED_RECIPIENT: Address = '0x4040404040404040404040404040404040404040';

/** USDC blocks this recipient on every practice chain. */
export const BLOCKED_RECIPIENT: Address = '0x4030403040304030403040304030403040304030';

/** The address that a lying mock service puts in place of the right one. */
export const THIEF: Address = '0x6660666066606660666066606660666066606660';

export const SOLVER_MODES = ['normal', 'off', 'no-proof'] as const;
export type SolverMode = (typeof SOLVER_MODES)[number];

/** The part of a quote that a mock service changes, when it is told to lie. */
export const LIES = [
  'recipient',
  'amount',
  'token',
  'chain',
  'spender',
  'target',
  'deadline',
  'refund',
] as const;
export type Lie = (typeof LIES)[number];

/**
 * `garble` answers with JSON of the wrong shape, and `odd-status` with a status that no vendor has.
 * `unaware` has noticed no deposit, and `boast` calls each one delivered. Only Eco supports
 * `decline`, in which its solver refuses every quote, and `cctp`, in which it quotes a route
 * through CCTP.
 */
export const SERVICE_MODES = [
  'normal',
  'slow',
  'limit',
  'fail',
  'garble',
  'odd-status',
  'unaware',
  'boast',
  'lie',
  'decline',
  'cctp',
] as const;

/** How one rail's mock service behaves. */
export type Conduct = { mode: (typeof SERVICE_MODES)[number]; about?: Lie };

export type PracticeStatus =
  | { running: false }
  | {
      running: true;
      solver: SolverMode;
      /** Each rail's mock service, by the rail's name. */
      services: Record<string, Conduct>;
      /** Seconds between blocks, or null where each transaction is mined at once. */
      blockTime: number | null;
      /** The chains' clock, in Unix seconds. */
      time: number;
      /** Says which chain cannot run on this computer, and why. */
      warning?: string;
    };

/** What a host hands to the API. Each control answers once it has taken effect. */
export type PracticeControls = {
  status(): Promise<PracticeStatus>;
  up(options?: { blockTime?: number }): Promise<PracticeStatus>;
  down(): Promise<PracticeStatus>;
  setSolver(mode: SolverMode): Promise<PracticeStatus>;
  setService(rail: string, conduct: Conduct): Promise<PracticeStatus>;
  advance(seconds: number): Promise<PracticeStatus>;
  /** Deploys a mock of one of Eco's deposit addresses, unless that recipient has one. */
  depositAddress(recipient: `0x${string}`): Promise<`0x${string}`>;
};
