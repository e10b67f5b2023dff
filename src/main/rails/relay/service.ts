import type { Hex } from 'viem';
import { z } from 'zod';
import { UnavailableError } from '../../../shared/errors.ts';
import { tronAddressOf } from '../../../shared/families/tron.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { fundAndRun, gasToRun } from '../../chains/evm/actions/runner.ts';
import { refusesKey } from '../kit/key-refusal.ts';
import type { RailContext } from '../kit/rail.ts';
import { keyIn, type Question, type Reply } from '../kit/service.ts';
import { address, hash, hex } from '../kit/wire.ts';
import { txId, uint } from './fields.ts';
import { type Permit, type RelayRequest, type Served, signedOrderSchema } from './order.ts';
import { QUOTES_PER_MINUTE, type Settings, settingsFor } from './settings.ts';

export type Service = Pick<RailContext, 'services' | 'environment'> & { settings: Settings };

/** The longest page that Relay gives. */
export const PAGE_SIZE = 50;
export const PERMIT_SECONDS = 900;
export const PAYMENT_GAS = 100_000n;

const evmSchema = z.object({ to: address, data: hex, value: uint, chainId: z.number() });
export type EvmTransaction = z.output<typeof evmSchema>;

/** Tron's calls and Solana's instructions have hex without `0x`. */
const bareHex = z
  .string()
  .regex(/^(0x)?(?:[\da-f]{2})*$/i)
  .transform((text): Hex => `0x${text.toLowerCase().replace('0x', '')}`);

const tronAddress = z
  .string()
  .regex(/^41[\da-f]{40}$/i)
  .transform(tronAddressOf);

const tronSchema = z.object({
  type: z.literal('TriggerSmartContract'),
  parameter: z.object({
    owner_address: tronAddress,
    contract_address: tronAddress,
    data: bareHex,
    call_value: uint.default(0n),
    call_token_value: uint.default(0n),
  }),
});

const instructionSchema = z
  .object({ programId: z.string(), keys: z.array(z.object({ pubkey: z.string() })), data: bareHex })
  .transform(({ programId, keys, data }) => ({
    program: programId,
    accounts: keys.map(({ pubkey }) => ({ address: pubkey })),
    data,
  }));

const transactionSchema = z.union([
  evmSchema,
  tronSchema,
  z.object({ instructions: z.array(instructionSchema) }),
]);
export type QuotedTransaction = z.output<typeof transactionSchema>;

const signatureSchema = z.object({
  sign: z.object({
    primaryType: z.string().optional(),
    domain: z.object({ chainId: uint, verifyingContract: address }).optional(),
    value: z.unknown().optional(),
  }),
  post: z.object({
    body: z.object({ kind: z.string().max(50), api: z.string().max(50).optional() }),
  }),
});
export type QuotedSignature = z.output<typeof signatureSchema>;

const stepOf = <Kind extends string, Data>(kind: Kind, data: z.ZodType<Data>) =>
  z.object({
    kind: z.literal(kind),
    requestId: hash.optional(),
    items: z.array(z.object({ data })),
  });

export const quoteSchema = z.object({
  steps: z.array(
    z.discriminatedUnion('kind', [
      stepOf('transaction', transactionSchema),
      stepOf('signature', signatureSchema),
    ]),
  ),
  details: z.object({ timeEstimate: z.number().nonnegative().optional() }),
  // A route outside the settlement protocol has no order.
  protocol: z.object({ v2: signedOrderSchema.optional() }).optional(),
});
export type Quote = z.output<typeof quoteSchema>;

const STATUSES = [
  'waiting',
  'depositing',
  'pending',
  'submitted',
  'delayed',
  'success',
  'refund',
  'failure',
] as const;

/** `unknown` is its answer for a request that it has not seen, and `fallback` a refund under way. */
const status = z.union([
  z.enum(STATUSES),
  z.literal('unknown').transform(() => 'waiting' as const),
  z.literal('fallback').transform(() => 'refund' as const),
]);

/** One endpoint writes "N/A" where the other writes null. */
const reason = z
  .string()
  .regex(/^[\w/]{1,80}$/)
  .nullish()
  .transform((code) => (code && code !== 'N/A' ? code : null));
const reasons = { failReason: reason, refundFailReason: reason };

/** Relay's report on a request. `txs` are what it has sent for it, on either chain. */
export type Report = {
  status: (typeof STATUSES)[number];
  txs: string[];
  failReason: string | null;
  refundFailReason: string | null;
};

const statusSchema = z
  .object({ status, txHashes: z.array(txId).default([]), ...reasons })
  .transform(({ txHashes, ...rest }): Report => ({ ...rest, txs: txHashes }));

const pageSchema = z.object({
  requests: z.array(
    z.object({
      id: hash,
      status,
      data: z.object({
        outTxs: z.array(z.object({ txHash: txId.nullish() })).default([]),
        ...reasons,
      }),
    }),
  ),
  continuation: z.string().nullish(),
});

export type Trade = {
  tradeType: 'EXACT_INPUT' | 'EXACT_OUTPUT';
  amount: bigint;
  usePermit: boolean;
};

export function serviceOn(context: RailContext<Served, Served>): Service {
  const settings = settingsFor(context.config, context.origin.name, context.destination.name);
  if ('error' in settings) throw new UnavailableError(`Relay cannot be asked: ${settings.error}.`);
  return { ...context, settings: settings.value };
}

/** An error is the service's refusal. If it does not answer, this throws. */
export async function requestQuote(
  service: Service,
  { account, recipient, from, to, script }: RelayRequest,
  trade: Trade,
): Promise<Parsed<Quote>> {
  const { slippageBps, fillSeconds, quotesPerMinute = QUOTES_PER_MINUTE } = service.settings;
  const { origin, destination } = service.settings;

  const reply = await ask(service, {
    path: '/quote/v2',
    schema: quoteSchema,
    limit: { of: 'quotes', perMinute: quotesPerMinute },
    body: {
      ...trade,
      user: account,
      recipient,
      originChainId: origin.chainId,
      destinationChainId: destination.chainId,
      originCurrency: from.address,
      destinationCurrency: to.address,
      // Left out, the origin's refund may be off or go to the recipient, and the floor may be 2% lower.
      refundTo: account,
      slippageTolerance: `${slippageBps}`,
      ttl: fillSeconds,
      // Otherwise it may ask for a bare transfer, with the id tacked on.
      explicitDeposit: true,
      includeProtocolData: true,
      ...(script && {
        txs: fundAndRun(script).map(({ to, data }) => ({ to, data, value: '0' })),
        txsGasLimit: Number(PAYMENT_GAS + gasToRun(script)),
      }),
      ...(trade.usePermit && { permitExpiry: PERMIT_SECONDS }),
    },
  });
  return 'error' in reply ? { error: `Relay gave no quote: ${reply.error}.` } : reply;
}

export async function postSignature(
  service: Service,
  requestId: Hex,
  { post }: Permit,
  signature: Hex,
): Promise<void> {
  await insist(service, 'the signature', {
    path: '/execute/permits',
    query: { signature },
    body: { ...post, requestId },
    schema: z.object({ message: z.string() }),
  });
}

/** Points Relay at a deposit that it has not noticed. */
export async function indexDeposit(
  service: Service,
  requestId: Hex,
  txHash: string,
): Promise<void> {
  const body = { chainId: `${service.settings.origin.chainId}`, txHash, requestId };
  await ask(service, { path: '/transactions/index', body, schema: z.unknown() });
}

/** The only way to read a status without an API key. */
export async function readReport(service: Service, requestId: Hex): Promise<Report> {
  const question = { path: '/intents/status/v3', query: { requestId }, schema: statusSchema };
  return insist(service, 'to give a status', question);
}

/** Needs a key. A request whose deposit Relay has not seen is left out. */
export async function readReports(
  service: Service,
  requestIds: readonly Hex[],
): Promise<Map<Hex, Report>> {
  const reports = new Map<Hex, Report>();
  const filters = JSON.stringify([{ id: requestIds }]);
  let continuation: string | undefined;

  // Each page brings at least one, unless Relay has ignored the filter and would page for ever.
  for (let pages = 0; pages <= requestIds.length; pages++) {
    const page = await insist(service, 'to list requests', {
      path: '/requests/v3',
      query: { filters, limit: PAGE_SIZE, continuation },
      schema: pageSchema,
    });

    for (const { id, status, data } of page.requests) {
      const { outTxs, ...rest } = data;
      reports.set(id, { status, txs: outTxs.flatMap(({ txHash }) => txHash ?? []), ...rest });
    }
    if (!page.continuation || requestIds.every((id) => reports.has(id))) return reports;
    continuation = page.continuation;
  }
  throw new UnavailableError('Relay gave no usable answer (its list of requests has no end).');
}

type Asker = Omit<Service, 'settings'> & { settings: Pick<Settings, 'api' | 'requestsPerMinute'> };

export async function insist<T>(service: Asker, what: string, question: Question<T>): Promise<T> {
  const reply = await ask(service, question);
  if ('error' in reply) throw new UnavailableError(`Relay refused ${what}: ${reply.error}.`);
  return reply.value;
}

async function ask<T>(
  { services, environment, settings }: Asker,
  question: Question<T>,
): Promise<Reply<T>> {
  const reply = await services.ask(
    { title: 'Relay', url: settings.api, ...keyIn('x-api-key', environment.WAYBILL_RELAY_API_KEY) },
    { limit: { of: question.path, perMinute: settings.requestsPerMinute }, ...question },
  );
  return 'error' in reply && refusesKey(reply)
    ? { ...reply, error: `${reply.error} (is WAYBILL_RELAY_API_KEY set, and right?)` }
    : reply;
}
