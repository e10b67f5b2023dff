// What a chain's nodes accept of one transaction: known beforehand for some chains, and else learned.
import { parseEther, parseGwei } from 'viem';
import { z } from 'zod';
import { larger, smaller } from '../../../shared/amount.ts';
import type { EvmChainConfig } from '../../../shared/families/evm.ts';
import type { Cached } from '../node-cache.ts';
import type { Refusal } from './refusals.ts';
import type { Snapshot } from './snapshot.ts';

export type Limits = {
  bytes: number;
  gas: bigint;
  /** The most that gas times `maxFeePerGas` may come to. Null where no cap is known. */
  fee: bigint | null;
  /** The least `maxPriorityFeePerGas`. */
  tip: bigint;
};

type Preset = Partial<Limits> & { blockSeconds: number };

/** geth's pool, and EIP-7825. */
const USUAL: Limits = { bytes: 128 * 1024, gas: 16_777_216n, fee: null, tip: 0n };

const ETHEREUM: Preset = { blockSeconds: 12 };
const OP_STACK: Preset = { blockSeconds: 2 };
/** The default `max-tx-data-size` of Nitro's sequencer. */
const NITRO: Preset = { blockSeconds: 0.25, bytes: 95_000 };
/** Bor's default `RPCTxFeeCap`, and the floor of its pool. */
const BOR: Preset = { blockSeconds: 2, fee: parseEther('1'), tip: parseGwei('25') };

/** By chain id, each beside its testnet. */
const PRESETS: Record<number, Preset> = {
  1: ETHEREUM,
  11155111: ETHEREUM,
  10: OP_STACK,
  11155420: OP_STACK,
  8453: OP_STACK,
  84532: OP_STACK,
  42161: NITRO,
  421614: NITRO,
  137: BOR,
  80002: BOR,
  480: OP_STACK,
  57073: OP_STACK,
  130: { blockSeconds: 1 },
  42220: { blockSeconds: 1 },
  56: { blockSeconds: 0.75 },
  43114: { blockSeconds: 1.7 },
  59144: { blockSeconds: 2 },
  146: { blockSeconds: 0.63 },
  9745: { blockSeconds: 1 },
  // Once a minute HyperEVM has a big block, whose gas limit only accounts that opt in can use.
  999: { blockSeconds: 1, gas: 3_000_000n },
};

/**
 * Learning a limit costs a cancelled transaction, so it is cached far longer than a provider's
 * rate.
 */
const KEPT_DAYS = 90;

/** No chain's limit is lower, so a gateway that refuses everything cannot teach a false one. */
const LEAST = { bytes: 8_192, gas: 1_000_000n };

const figure = z.string().regex(/^\d+$/).optional();
const learnedSchema = z.object({ bytes: figure, gas: figure, fee: figure, tip: figure });

/** Zero where it is not known. */
export function blockSecondsOf({ id }: Pick<EvmChainConfig, 'id'>): number {
  return PRESETS[id]?.blockSeconds ?? 0;
}

export function limitsOf(chain: Snapshot): Limits {
  const { config, head } = chain;
  const preset = { ...USUAL, ...PRESETS[config.id] };
  const { bytes, gas, fee, tip = '0' } = learnedOn(chain).get() ?? {};

  return {
    bytes: Math.min(config.maxTransactionBytes ?? preset.bytes, Number(bytes ?? Infinity)),
    gas: smaller(BigInt(gas ?? preset.gas), head.gasLimit),
    fee: fee === undefined ? preset.fee : BigInt(fee),
    tip: larger(preset.tip, BigInt(tip)),
  };
}

/** Where a refusal names no limit, the next try is two thirds of what was refused. */
export function learnLimit(
  chain: Snapshot,
  refusal: Refusal,
  refused: { bytes: number; gas: bigint },
): void {
  const learned = learnedOn(chain);
  const learn = (name: keyof Limits, limit: number | bigint): void =>
    learned.set({ ...learned.get(), [name]: `${limit}` });

  if (refusal.kind === 'too_many_bytes')
    learn('bytes', refusal.limit ?? Math.max(Math.floor((2 * refused.bytes) / 3), LEAST.bytes));
  if (refusal.kind === 'too_much_gas')
    learn('gas', larger(refusal.limit ?? (2n * refused.gas) / 3n, LEAST.gas));
  // geth rounds the figure to two decimals, so a small cap reads as zero.
  if (refusal.kind === 'fee_cap' && refusal.limit > 0n) learn('fee', refusal.limit);
  if (refusal.kind === 'tip_floor') learn('tip', refusal.limit);
}

function learnedOn({ nodes }: Snapshot): Cached<z.output<typeof learnedSchema>> {
  return nodes.cache('limits', learnedSchema, KEPT_DAYS);
}
