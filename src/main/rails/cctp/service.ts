// Circle's attestation service, Iris.
import type { Hex } from 'viem';
import { z } from 'zod';
import type { Config } from '../../../shared/config.ts';
import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Question, Reply, Services } from '../kit/service.ts';
import { type Message, parseMessage } from './message.ts';

type Asking = { config: Config; services: Services };

/** `bytes` and `attestation` are what the destination takes. Nothing here is verified yet. */
export type Attested = Message & { bytes: Hex; attestation: Hex };

export type Listed = {
  attested: Attested[];
  /** How many of the messages have no attestation yet, and why, if Circle says. */
  pending: number;
  delayReason: string | null;
  /** A status that Circle has not documented. */
  oddStatus: string | undefined;
};

/**
 * Above 35 a second, every call gets 429 for five minutes. Circle's second may straddle two of ours,
 * so this is under half.
 */
const LIMIT = { of: 'every call', perSecond: 15 };
const BAN_SECONDS = 300;

const STATUSES = ['complete', 'pending', 'pending_confirmations'];
const NOT_FOUND = 404;
// A capturing group would overflow the stack on a few megabytes.
const HEX = /^0x(?:[\da-f]{2})+$/i;

export const messagesSchema = z
  .object({
    messages: z.array(
      z.object({
        status: z.string(),
        message: z.string().nullish(),
        attestation: z.string().nullish(),
        delayReason: z
          .string()
          .regex(/^\w{1,60}$/)
          .nullish()
          .catch(null),
      }),
    ),
  })
  .transform(({ messages }): Listed => {
    const { complete = [], pending = [] } = Object.groupBy(
      messages,
      ({ status, message, attestation }) =>
        status === 'complete' && HEX.test(`${message}`) && HEX.test(`${attestation}`)
          ? 'complete'
          : 'pending',
    );
    const attested = complete.flatMap(({ message, attestation }) => {
      const parsed = parseMessage(message as Hex);
      return parsed ? { ...parsed, bytes: message as Hex, attestation: attestation as Hex } : [];
    });
    return {
      attested,
      pending: pending.length,
      oddStatus: pending.find(({ status }) => !STATUSES.includes(status))?.status,
      delayReason: pending.find((each) => each.delayReason)?.delayReason ?? null,
    };
  });

/** Circle gives basis points with a fraction. These are hundredths of one, rounded up. */
const feesSchema = z
  .array(z.object({ finalityThreshold: z.int(), minimumFee: z.number().min(0).max(5_000) }))
  .transform(
    (rows) =>
      new Map(
        rows.map((row) => [
          row.finalityThreshold,
          BigInt(Math.ceil(Number((row.minimumFee * 100).toFixed(6)))),
        ]),
      ),
  );

function ask<T>({ config, services }: Asking, question: Question<T>): Promise<Reply<T>> {
  if (!config.rails.cctp) throw new RefusedError('config.json has no rails.cctp.');

  const endpoint = {
    title: "Circle's attestation service",
    url: config.rails.cctp.api,
    banSeconds: BAN_SECONDS,
  };
  return services.ask(endpoint, { ...question, limit: LIMIT });
}

/** Circle answers 404 until it has seen the transaction. */
export async function readMessages(
  asking: Asking,
  domain: number,
  query: { transactionHash: string } | { nonce: string },
): Promise<Listed> {
  const reply = await ask(asking, {
    path: `/v2/messages/${domain}`,
    query,
    schema: messagesSchema,
  });
  if ('value' in reply) return reply.value;
  if (reply.status === NOT_FOUND)
    return { attested: [], pending: 0, delayReason: null, oddStatus: undefined };
  throw new UnavailableError(`Circle's attestation service refused a look-up: ${reply.error}`);
}

/** In millionths, by finality threshold. */
export async function readFees(
  asking: Asking,
  from: number,
  to: number,
): Promise<Parsed<Map<number, bigint>>> {
  const reply = await ask(asking, { path: `/v2/burn/USDC/fees/${from}/${to}`, schema: feesSchema });
  return 'value' in reply
    ? reply
    : { error: `Circle gives no fees for this route: ${reply.error}` };
}

/** The whole USDC that the world's fast transfers may still take before earlier ones are final. */
export async function readAllowance(asking: Asking): Promise<bigint> {
  const schema = z.object({ allowance: z.number().nonnegative() });
  const reply = await ask(asking, { path: '/v2/fastBurn/USDC/allowance', schema });
  return 'value' in reply ? BigInt(Math.floor(reply.value.allowance)) : 0n;
}

/** A refusal is ignored: one that Circle is already attesting again gets one too. */
export async function reattest(asking: Asking, nonce: Hex): Promise<void> {
  await ask(asking, { path: `/v2/reattest/${nonce}`, body: {}, schema: z.unknown() });
}
