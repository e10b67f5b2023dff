// Decides when each burn is attested, and on what terms. It never mints.
import pLimit from 'p-limit';
import type { Hex } from 'viem';
import { FINALITY_BLOCKS } from '../evm/anvil.ts';
import { readRecord, writeRecord } from '../folder.ts';
import type { Surroundings } from '../protocol.ts';
import { type Burn, followBurns } from './burns.ts';
import { DOMAINS, domainOf, SOLANA_DOMAIN } from './contracts.ts';
import { type Destination, evmDestination, heightOf, solanaDestination } from './destinations.ts';
import { FAST, numberIn, STANDARD } from './message.ts';

type Terms = { finality: number; fee: number; expiry: number };

export type Decision = {
  /** Absent until the burn is attested. */
  terms?: Terms;
  /** Why a burn that asked to be fast waits for finality. */
  delayReason?: 'insufficient_fee' | 'insufficient_allowance_available';
  /** While an attestation is fast, the Unix time at which it should expire. */
  expiresAt?: number;
  wantsReattestation?: true;
};

export type Attester = {
  /** Attests what is due, and gives every burn that the chains hold. */
  catchUp(): Promise<Burn[]>;
  decisionOn(burn: Burn): Decision;
  /** What may still be minted before its burn is final, as of the last `catchUp`. */
  allowance(): bigint;
  reattest(burn: Burn): void;
  applyClock(): Promise<void>;
};

/** In hundredths of a basis point, by the source's domain. */
export const FAST_RATES: Record<number, number> = {
  [DOMAINS.ethereum]: 100,
  [DOMAINS.arbitrum]: 130,
  [DOMAINS.base]: 130,
};

const FAST_ALLOWANCE = 20_000_000n * 10n ** 6n;
const FAST_SECONDS = 86_400;

/** Circle waits for finality. These come within two seconds, so that no lesson has to wait. */
const STANDARD_BLOCKS = 2;

const RECORD = 'cctp-attestations';

export function openAttester(surroundings: Surroundings): Attester {
  const { home, chains, nonEvm, solverMode, secondsAhead } = surroundings;
  const sources = chains.map((chain) => ({ chain, readBurns: followBurns(chain) }));
  const destinations = new Map(chains.map((chain) => [domainOf(chain), evmDestination(chain)]));
  if (nonEvm.solana) destinations.set(SOLANA_DOMAIN, solanaDestination(nonEvm.solana));

  const decisions = readRecord<Record<Hex, Decision>>(home, RECORD) ?? {};
  const oneAtATime = pLimit(1);
  let allowance = FAST_ALLOWANCE;

  // It follows the network only in `applyClock`, so a burn made before a jump is dated before it.
  let ahead = secondsAhead();
  const now = (): number => Math.floor(Date.now() / 1_000) + ahead;

  const decisionOn = ({ nonce }: Burn): Decision => decisions[nonce] ?? {};
  const destinationOf = ({ message }: Burn): Destination | undefined =>
    destinations.get(Number(numberIn(message, 'destinationDomain')));

  async function decideFast(burn: Burn): Promise<Decision> {
    const destination = destinationOf(burn);
    if (!destination || numberIn(burn.message, 'minFinalityThreshold') > FAST) return {};

    const amount = numberIn(burn.message, 'amount');
    const fee = (amount * BigInt(FAST_RATES[burn.source] ?? 0) + 999_999n) / 1_000_000n;
    if (fee > numberIn(burn.message, 'maxFee')) return { delayReason: 'insufficient_fee' };
    if (amount > allowance) return { delayReason: 'insufficient_allowance_available' };

    const terms = { finality: FAST, fee: Number(fee), expiry: await destination.nextExpiry() };
    allowance -= amount;
    return { terms, expiresAt: now() + FAST_SECONDS };
  }

  async function decide(burn: Burn, depth: number): Promise<Decision> {
    const decision = decisions[burn.nonce] ?? (await decideFast(burn));
    const { terms, delayReason, wantsReattestation } = decision;
    if (depth < STANDARD_BLOCKS || (terms && !wantsReattestation)) return decision;

    return { terms: { finality: STANDARD, fee: terms?.fee ?? 0, expiry: 0 }, delayReason };
  }

  async function readAll(): Promise<{ burn: Burn; depth: number }[]> {
    const lists = sources.map(async ({ chain, readBurns }) => {
      const burns = await readBurns();
      const height = await heightOf(chain);
      return burns.map((burn) => ({ burn, depth: height - burn.block }));
    });
    return (await Promise.all(lists)).flat();
  }

  async function catchUp(): Promise<Burn[]> {
    const found = await readAll();
    allowance = found
      .filter(({ burn, depth }) => depth < FINALITY_BLOCKS && decisionOn(burn).terms?.fee)
      .reduce((left, { burn }) => left - numberIn(burn.message, 'amount'), FAST_ALLOWANCE);

    let hasChanged = false;
    for (const { burn, depth } of solverMode() === 'off' ? [] : found) {
      const decision = await decide(burn, depth);
      hasChanged ||= decision !== decisions[burn.nonce];
      decisions[burn.nonce] = decision;
    }
    if (hasChanged) writeRecord(home, RECORD, decisions);

    return found.map(({ burn }) => burn);
  }

  return {
    catchUp: () => oneAtATime(catchUp),
    decisionOn,
    allowance: () => allowance,

    reattest(burn) {
      decisions[burn.nonce] = { ...decisionOn(burn), wantsReattestation: true };
      writeRecord(home, RECORD, decisions);
    },

    applyClock: () =>
      oneAtATime(async () => {
        const burns = await catchUp();
        ahead = secondsAhead();

        for (const burn of burns) {
          const { expiresAt, ...decision } = decisionOn(burn);
          if (!decision.terms || expiresAt === undefined || expiresAt > now()) continue;

          await destinationOf(burn)?.expire(burn.nonce, decision.terms.expiry);
          decisions[burn.nonce] = decision;
        }
      }),
  };
}
