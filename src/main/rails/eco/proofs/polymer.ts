// Eco's PolymerProver sends no message. It logs the fills, and anybody may ask Polymer to prove that log.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  bytesToHex,
  concat,
  decodeAbiParameters,
  type Hex,
  numberToHex,
  toEventSelector,
} from 'viem';
import { z } from 'zod';
import { RefusedError, UnavailableError } from '../../../../shared/errors.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { PolymerProof, ProvenLog } from '../../../../shared/proofs.ts';
import { wordOf } from '../../../chains/evm/call.ts';
import { type Log, readLogs } from '../../../chains/evm/logs.ts';
import { readMined } from '../../../chains/evm/mined.ts';
import { verifyPolymerProof } from '../../../chains/evm/proofs/polymer.ts';
import { InvalidProof } from '../../../chains/invalid-proof.ts';
import type { RailContext } from '../../kit/rail.ts';
import type { Examined } from '../../kit/search.ts';
import { isSolver, PROOF_SENT } from '../contracts.ts';
import type { EcoConfig } from '../definition.ts';
import { pinnedOn } from '../settings.ts';
import type { EcoOrder } from '../terms.ts';

/** Which delivery a log must announce. */
export type Subject = { intentHash: Hex; origin: number; destination: number };

type Settings = NonNullable<EcoConfig['polymer']>;

const ANNOUNCED = toEventSelector('IntentFulfilledFromSource(uint64,bytes)');

/** Some 40 s in all. */
const PAUSES_MS = [0, 100, 400, 1_500, 3_000, 5_000, 10_000, 20_000];

const jobSchema = z.union([z.number(), z.string().max(200)]);
const progressSchema = z.object({
  status: z.string(),
  proof: z.base64().nullish(),
  failureReason: z.string().nullish(),
});

/**
 * Returns the log, if the proof is valid and the log announces that delivery. Its emitter is not
 * checked.
 */
export async function checkAnnouncement(
  { proof, ...trust }: PolymerProof,
  subject: Subject,
): Promise<ProvenLog> {
  const log = await verifyPolymerProof(proof, trust, 2);
  if (log.chainId !== subject.destination || !announces(log, subject)) {
    throw new InvalidProof('its log does not announce the delivery of this intent');
  }
  return log;
}

/** The data is the destination's id in 8 bytes, then an intent's hash and its claimant for each fill. */
function announces(log: Pick<Log, 'topics' | 'data'>, subject: Subject): boolean {
  const { intentHash, origin, destination } = subject;
  if (concat(log.topics) !== concat([ANNOUNCED, numberToHex(origin, { size: 32 })])) return false;

  try {
    const [fills] = decodeAbiParameters([{ type: 'bytes' }], log.data);
    const pairs = fills.slice(18).match(/.{128}/g) ?? [];
    return (
      fills.startsWith(numberToHex(destination, { size: 8 })) &&
      // A cancellation is announced in the same way, with `CANCELLED` in place of the solver.
      pairs.some((pair) => `0x${pair}`.startsWith(intentHash) && isSolver(wordOf(`0x${pair}`, 1)))
    );
  } catch {
    return false;
  }
}

/** Polymer charges for each request. */
export async function requestPolymerProof(
  context: RailContext,
  { plan }: Examined<EcoOrder>,
): Promise<PolymerProof> {
  const settings = context.config.rails.eco?.polymer;
  if (!settings) {
    throw new RefusedError(
      'config.json has no rails.eco.polymer, which names the API and the signer.',
    );
  }
  const { from, to, order } = plan;
  const subject = { intentHash: order.intentHash, origin: from.chainId, destination: to.chainId };
  const log = await findAnnouncement(context, plan, subject);

  const { signer, chainId, clientType } = settings;
  const given = { signer, chainId, clientType, proof: await fetchProof(context, settings, log) };
  try {
    const { emitter } = await checkAnnouncement(given, subject);
    if (emitter !== log.address) throw new InvalidProof(`its log is by ${emitter}`);
  } catch (error) {
    if (!(error instanceof InvalidProof)) throw error;
    throw new UnavailableError(`Polymer's proof does not hold, since ${error.message}.`);
  }
  return given;
}

async function findAnnouncement(
  { destination, config }: RailContext,
  { order, since }: Examined<EcoOrder>['plan'],
  subject: Subject,
): Promise<Log> {
  // The Portal hands its fills to any contract that asks, and any contract can log what it likes.
  const provers = [order.reward.prover, pinnedOn(config, destination.name, 'evm')?.prover];
  const sendings = await readLogs(destination, {
    addresses: [order.route.portal],
    events: [PROOF_SENT],
    topic: { position: 1, values: [order.intentHash] },
    after: since.destination,
  });

  for (const { tx } of sendings) {
    const log = (await readMined(destination, tx))?.logs.find(
      (each) => provers.includes(each.address) && announces(each, subject),
    );
    if (log) return log;
  }
  throw new RefusedError(
    `No Polymer prover has announced its delivery on ${destination.name}, so there is no log for Polymer to prove.`,
  );
}

async function fetchProof(
  context: RailContext,
  settings: Settings,
  { block, index }: Log,
): Promise<Hex> {
  const job = await call(context, settings, settings.requestMethod, jobSchema, {
    srcChainId: context.destination.config.id,
    srcBlockNumber: block,
    globalLogIndex: index,
  });

  for (const pause of PAUSES_MS) {
    await sleep(pause);
    const { status, proof, failureReason } = await call(
      context,
      settings,
      settings.queryMethod,
      progressSchema,
      job,
    );

    // Polymer's pages spell it both ways.
    if (/^completed?$/.test(status) && proof) return bytesToHex(Buffer.from(proof, 'base64'));
    if (status === 'error') throw refusal(context, failureReason ?? 'no reason');
  }
  throw new UnavailableError(`Polymer has not finished job ${job}. Try again later.`);
}

async function call<T>(
  context: RailContext,
  { api }: Settings,
  method: string,
  result: z.ZodType<T>,
  param: unknown,
): Promise<T> {
  const key = context.environment.WAYBILL_POLYMER_API_KEY;
  const headers = key ? { authorization: `Bearer ${key}` } : undefined;
  const reply = await context.services.ask(
    { title: "Polymer's API", url: api, key, headers },
    {
      path: '/',
      body: { jsonrpc: '2.0', id: 1, method, params: [param] },
      schema: z.union([
        z.object({ error: z.object({ message: z.string() }) }),
        z.object({ result }),
      ]),
    },
  );

  if ('error' in reply) throw new RefusedError(`Polymer gave no proof: ${reply.error}.`);
  if ('error' in reply.value) throw refusal(context, reply.value.error.message);
  return reply.value.result;
}

function refusal(
  { environment: { WAYBILL_POLYMER_API_KEY: key } }: RailContext,
  words: string,
): RefusedError {
  return new RefusedError(
    `Polymer gave no proof: ${quoted(key ? words.replaceAll(key, '…') : words)}.`,
  );
}
