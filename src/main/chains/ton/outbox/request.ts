import { randomBytes } from 'node:crypto';
import { Cell, loadMessage } from '@ton/core';
import type { Hex } from 'viem';
import { sum } from '../../../../shared/amount.ts';
import { must } from '../../../../shared/collections.ts';
import type { TonWalletKind } from '../../../../shared/families/ton.ts';
import { counted } from '../../../../shared/words.ts';
import {
  type AppAnswer,
  latestAttempt,
  type Outcome,
  type TonAttempt,
  type TonTransaction,
} from '../../../journal/model/records.ts';
import { type Entry, historyOf } from '../history.ts';
import { type AccountState, readState, type TonSnapshot } from '../snapshot.ts';
import { type Sent, sentBy } from '../trace.ts';
import { seqnoIn } from '../wallets.ts';
import {
  CLOCK_MARGIN_SECONDS,
  type Fate,
  fateOfUnused,
  matchMessages,
  orderHashOf,
  outcomeAt,
} from './outcome.ts';

/** As long as a bridge keeps a message, and the longest that the SDK takes without complaint. */
const LIFE_SECONDS = 300;

/**
 * An app must not sign after a request expires, but it need not put that expiry in its signature.
 * This waits out one that signs at the last moment, with a lifetime of its own choosing.
 */
const GRACE_SECONDS = 600;

/** One of the wallet's transactions since the request, and those of its messages that were not asked for. */
type Sending = { entry: Entry; left: Sent[]; unasked: Sent[] };

export function isRequest(transaction: TonTransaction): boolean {
  return latestAttempt(transaction).request !== undefined;
}

export function newRequest({ time }: AccountState): TonAttempt {
  return {
    hash: `0x${randomBytes(32).toString('hex')}`,
    raw: '',
    cancels: false,
    acceptedAt: null,
    validUntil: time + LIFE_SECONDS,
    request: { asked: false, answer: null },
  };
}

/** Parses the external message that an app says it sent. Null if it is not a valid one. */
export function readSigned(wallet: TonWalletKind, boc: string): AppAnswer | null {
  try {
    const { body } = loadMessage(Cell.fromBase64(boc).beginParse());
    // Before these come v4's signature or v5's operation, and then the wallet's id.
    const fields = body.beginParse().skip((wallet === 'v4' ? 512 : 32) + 32);
    const [validUntil, seqno] = [fields.loadUint(32), fields.loadUint(32)];
    return { kind: 'signed', hash: `0x${body.hash().toString('hex')}`, seqno, validUntil };
  } catch {
    return null;
  }
}

/**
 * A request is recognised on chain by its messages, so the app's reply is not needed. The reply can
 * only make the desk wait longer, or say which transaction to check against the request.
 */
export async function fateOfRequest(chain: TonSnapshot, request: TonTransaction): Promise<Fate> {
  const state = await readState(chain, request.account);
  const { sent, sendings } = await readSendings(chain, request);
  const { asked, answer } = must(latestAttempt(request).request);

  const named = ({ entry }: Sending): boolean =>
    answer?.kind === 'signed' && orderHashOf(entry) === answer.hash;
  const ours = sendings.filter((each) => named(each) || each.unasked.length < each.left.length);
  const landed = (some: readonly Sending[]): Outcome => outcomeOf(chain, sent, some);

  const whole = Object.values(sent).every((times) => !times.includes(null));
  if (whole || ours.some(({ unasked }) => unasked.length > 0)) return landed(ours);

  // The app chooses the seqno, and may split the request, so only time shows that no more will come.
  if (!hasLapsed(request, state)) return 'waiting';

  // If the app never replied, anything that the wallet sent may be its version of the request.
  const places = new Set(
    request.consignments.flatMap(({ messages }) => messages.map(({ to }) => to)),
  );
  const suspects = sendings.filter(
    (each) =>
      ours.includes(each) ||
      each.unasked.some(({ to }) => asked && (answer === null || places.has(to))),
  );
  if (suspects.length > 0) return landed(suspects);

  const stranger = sendings.find(({ left }) => left.length > 0);
  return stranger
    ? outcomeAt(chain, 'displaced', stranger.entry)
    : fateOfUnused(chain, request, state.time);
}

/** The wallet's transactions that a request accounts for, whether or not its outcome is known yet. */
export async function madeFor(chain: TonSnapshot, request: TonTransaction): Promise<Hex[]> {
  if (request.outcome) return request.outcome.faithful ?? [];
  return faithfulAmong((await readSendings(chain, request)).sendings);
}

/** An app may have a relayer pay its gas, so internal messages count as well as external ones. */
async function readSendings(
  chain: TonSnapshot,
  { account, since, consignments }: TonTransaction,
): Promise<{ sent: NonNullable<Outcome['sent']>; sendings: Sending[] }> {
  const all = (await historyOf(chain, account, BigInt(since)))
    .toReversed()
    .map((entry) => ({ entry, left: sentBy(entry).filter(({ bounced }) => !bounced) }));

  const sent = matchMessages(
    consignments,
    all.flatMap(({ left }) => left),
  );
  const asked = new Set(Object.values(sent).flat());
  const sendings = all.map((each) => ({
    ...each,
    unasked: each.left.filter(({ lt }) => !asked.has(lt)),
  }));
  return { sent, sendings };
}

function hasLapsed(request: TonTransaction, state: AccountState): boolean {
  const { validUntil, request: { asked, answer } = {} } = latestAttempt(request);
  // A signature for a later seqno is usable too, as soon as the wallet has sent anything else.
  const usable = answer?.kind === 'signed' && answer.seqno >= must(seqnoIn(request.wallet, state));
  const lastChance = Math.max(
    validUntil + (asked ? GRACE_SECONDS : 0),
    usable ? answer.validUntil : 0,
  );

  return state.last.lt >= BigInt(request.since) && state.time > lastChance + CLOCK_MARGIN_SECONDS;
}

function faithfulAmong(sendings: readonly Sending[]): Hex[] {
  return sendings.filter(({ unasked }) => unasked.length === 0).map(({ entry }) => entry.hash);
}

function outcomeOf(
  chain: TonSnapshot,
  sent: Outcome['sent'],
  sendings: readonly Sending[],
): Outcome {
  const unasked = sendings.flatMap((each) => each.unasked);
  const difference =
    unasked[0] &&
    `The wallet sent ${counted(unasked.length, 'message')} that the desk did not ask for, the ` +
      `first to ${unasked[0].to}. Check the wallet's history before paying this again.`;

  return {
    ...outcomeAt(chain, 'succeeded', must(sendings.at(-1)).entry),
    gasCost: sum(sendings.map(({ entry }) => entry.read().totalFees.coins)),
    sent,
    faithful: faithfulAmong(sendings),
    ...(difference && { difference }),
  };
}
