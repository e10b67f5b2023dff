// People at Fireblocks may take hours, so nothing waits for them. Each pass looks the request up again.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Address, type Hex, sha256, stringToBytes } from 'viem';
import { DeclinedError, SignaturePendingError, UnavailableError } from '../../../shared/errors.ts';
import type { Journal } from '../../journal/model/journal.ts';
import { readPreference, writePreference } from '../../journal/queries/preferences.ts';
import type { PlainSignature } from '../ecdsa.ts';
import type { Fireblocks, SigningRequest } from './client.ts';

/** A workspace that signs by itself takes about this long, so a new request is given that. */
const FIRST_WAITS_MS = [0, 250, 750, 1_500];

const PENDING = /^(SUBMITTED|QUEUED|CANCELLING|PENDING(_.+)?)$/;
const ENDED = ['REJECTED', 'CANCELLED', 'BLOCKED', 'FAILED', 'TIMEOUT'];

/** The last request for a slot. `round` counts those for this hash that ended with no signature. */
type Asked = { hash: Hex; round: number; terms?: string[] | undefined; batch?: string | undefined };

type Wanted = {
  /** A nonce, or a kind of typed data. Only one request for it is open at a time. */
  slot: string;
  hash: Hex;
  /** Kept, for `termsAt`. */
  terms?: string[];
  body: object;
};

type Requests = {
  sign(wanted: Wanted): Promise<PlainSignature>;
  termsAt(slot: string): Promise<string[] | undefined>;
};

/** `batch` is the one that asks, if any does. */
export function createRequests(
  name: string,
  address: Address,
  fireblocks: Fireblocks,
  journal: Journal,
  batch: string | undefined,
): Requests {
  const keyOf = (slot: string): string => `fireblocks ${address} ${slot}`;
  const declinedKeyOf = (owner: string): string => `fireblocks declined ${owner}`;
  const idOf = ({ hash, round }: Asked): string =>
    `waybill-${sha256(stringToBytes(`${address} ${hash}`)).slice(2, 42)}-${round}`;

  async function recall(slot: string): Promise<Asked | null> {
    return JSON.parse((await readPreference(journal.db, keyOf(slot))) ?? 'null');
  }

  function remember(slot: string, asked: Asked): Promise<void> {
    return journal.transact(({ db }) => writePreference(db, keyOf(slot), JSON.stringify(asked)));
  }

  async function create(externalTxId: string, body: object): Promise<SigningRequest> {
    // Neither a timeout nor the refusal of a repeated id shows that no request was made.
    await fireblocks.create({ ...body, externalTxId }).catch(async (error: unknown) => {
      if (!(await fireblocks.find(externalTxId))) throw error;
    });

    let request: SigningRequest | null = null;
    for (const wait of FIRST_WAITS_MS) {
      await sleep(wait);
      request = await fireblocks.find(externalTxId);
      const needsPeople = request?.status === 'PENDING_AUTHORIZATION';
      if (request && (needsPeople || !PENDING.test(request.status))) break;
    }
    if (!request) throw new UnavailableError(`Fireblocks does not yet list ${externalTxId}.`);
    return request;
  }

  async function requireSigned(slot: string, asked: Asked, request: SigningRequest): Promise<void> {
    const { id, status } = request;
    if (status === 'COMPLETED') return;
    if (PENDING.test(status)) throw new SignaturePendingError(`request ${id} of "${name}"`);

    // Fireblocks never takes an id twice, so asking again needs a new one.
    if (ENDED.includes(status))
      await remember(slot, { hash: asked.hash, round: asked.round + 1, batch: asked.batch });
    throw new DeclinedError(whyUnsigned(request));
  }

  function whyUnsigned({ id, status, subStatus }: SigningRequest): string {
    const why = subStatus ? `${status}, ${subStatus}` : status;
    return `Fireblocks did not sign request ${id} of "${name}" (${why}).`;
  }

  /** Whoever wants a slot next may be the first to see a rejection. It is kept for its own batch. */
  async function passOn({ batch: owner }: Asked, request: SigningRequest): Promise<void> {
    if (!owner) return;
    await journal.transact(({ db }) =>
      writePreference(db, declinedKeyOf(owner), whyUnsigned(request)),
    );
  }

  async function refuseIfDeclined(): Promise<void> {
    const why = batch && (await readPreference(journal.db, declinedKeyOf(batch)));
    if (!why) return;

    await journal.transact(({ db }) => writePreference(db, declinedKeyOf(batch), null));
    throw new DeclinedError(why);
  }

  /** The slot's last request, if it is the one that is wanted. It throws while another is open. */
  async function resume({ slot, hash }: Wanted): Promise<Asked | null> {
    const earlier = await recall(slot);
    if (!earlier || (earlier.hash === hash && earlier.batch === batch)) return earlier;

    const request = await fireblocks.find(idOf(earlier));
    if (!request) return null;
    if (earlier.batch !== batch && ENDED.includes(request.status)) {
      await passOn(earlier, request);
      return null;
    }
    if (earlier.hash === hash) return earlier;

    await requireSigned(slot, earlier, request);
    return null;
  }

  return {
    termsAt: async (slot) => (await recall(slot))?.terms,

    async sign(wanted) {
      const { slot, hash, terms, body } = wanted;
      await refuseIfDeclined();

      const earlier = await resume(wanted);
      const asked = { hash, round: 0, batch, ...earlier, terms };
      let request = await fireblocks.find(idOf(asked));
      // The slot has been used for something else since these ended, and each was reported then.
      while (!earlier && request && ENDED.includes(request.status)) {
        asked.round += 1;
        request = await fireblocks.find(idOf(asked));
      }
      if (!earlier || (terms && !earlier.terms)) await remember(slot, asked);

      request ??= await create(idOf(asked), body);
      await requireSigned(slot, asked, request);

      const signature = request.signedMessages?.[0]?.signature;
      if (!signature)
        throw new UnavailableError(`Fireblocks completed ${request.id} with no signature.`);
      return { r: numberIn(signature.r), s: numberIn(signature.s) };
    },
  };
}

function numberIn(hex: string): bigint {
  return BigInt(`0x${hex.replace(/^0x/i, '')}`);
}
