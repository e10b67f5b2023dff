// TAC's lite sequencer. The SDK's own client has no timeout, and of a long list keeps only the last 100.
import { z } from 'zod';
import { chunked } from '../../../shared/collections.ts';
import { ask, askUntil, type Endpoints, type Question } from './endpoints.ts';

const IDS_PER_REQUEST = 100;

const amount = z.union([z.string().regex(/^\d{1,78}$/), z.int().min(0)]).transform(BigInt);

const words = z.string().nullish();

/** Why a stage failed. Blockscout's client of the sequencer takes it as text, or in these fields. */
const noteSchema = z.union([
  z.string(),
  z
    .object({ content: words, internalMsg: words, errorName: words, internalBytesError: words })
    .transform(
      (note) => note.content || note.internalMsg || note.errorName || note.internalBytesError,
    ),
]);

const stageSchema = z
  .object({
    stageData: z
      .object({
        success: z.boolean(),
        timestamp: z.int().min(0).max(1e11),
        transactions: z
          .array(z.object({ hash: z.string().max(200), blockchainType: z.string() }))
          .nullish(),
        note: noteSchema.nullish(),
      })
      .nullish(),
    exists: z.boolean(),
  })
  .nullish()
  .transform((stage) => (stage?.exists && stage.stageData) || null);

/** `finalized`, `status` and `rollback` come only from the second version. */
const profileSchema = z.object({
  operationType: z.string().nullish(),
  finalized: z.boolean().nullish(),
  status: z.string().nullish(),
  rollback: z.boolean().nullish(),
  collectedInTAC: stageSchema,
  includedInTACConsensus: stageSchema,
  executedInTAC: stageSchema,
  collectedInTON: stageSchema,
  includedInTONConsensus: stageSchema,
  executedInTON: stageSchema,
});
export type Profile = z.output<typeof profileSchema>;

const moved = z.array(z.object({ tokenAddress: z.string(), amount })).nullish();

const simulationSchema = z.object({
  simulationStatus: z.boolean(),
  simulationError: z.string().nullish(),
  estimatedGas: amount,
  suggestedTacExecutionFee: amount,
  suggestedTonExecutionFee: amount,
  outMessages: z.array(z.object({ tokensBurned: moved, tokensLocked: moved })).nullish(),
});
export type SequencerSimulation = z.output<typeof simulationSchema>;

const operationId = z
  .string()
  .regex(/^0x[0-9a-fA-F]{64}$/)
  .transform((id) => id.toLowerCase());

/** The ids of a caller's operations, by shards key. More than one for a key is a clash. */
export function operationIdsOf(
  endpoints: Endpoints,
  caller: string,
  keys: readonly string[],
): Promise<Map<string, string[]>> {
  const schema = z.record(
    z.string(),
    z
      .object({ operationIds: z.array(operationId).nullish() })
      .transform(({ operationIds }) => (operationIds?.length ? operationIds : null)),
  );
  return inChunks(endpoints, keys, (shardsKeys) => ({
    paths: ['operation-ids-by-shards-keys'],
    schema,
    body: { shardsKeys, caller },
  }));
}

/** Null while the sequencer has not collected the transaction. */
export async function operationIdOfTransaction(
  endpoints: Endpoints,
  hash: string,
): Promise<string | null> {
  const schema = z.object({ operationId }).nullable();
  const paths = [`tac/operation-id?transactionHash=${hash}`];

  const answers = await askUntil(endpoints, { paths, schema }, (some) => some.some(Boolean));
  return answers.find(Boolean)?.operationId ?? null;
}

/** The same for a transaction on TON, at either end. */
export async function operationIdOnTon(endpoints: Endpoints, hash: string): Promise<string | null> {
  const base64 = Buffer.from(hash.slice(2), 'hex').toString('base64');
  const paths = [`ton/operation-id?transactionHash=${encodeURIComponent(base64)}`];
  const schema = z.union([operationId, z.literal('')]).nullable();

  return (
    (await askUntil(endpoints, { paths, schema }, (some) => some.some(Boolean))).find(Boolean) ??
    null
  );
}

export function profilesOf(
  endpoints: Endpoints,
  ids: readonly string[],
): Promise<Map<string, Profile>> {
  const schema = z.record(z.string(), profileSchema.nullable());
  return inChunks(endpoints, ids, (operationIds) => ({
    paths: ['v2/stage-profiling', 'stage-profiling'],
    schema,
    body: { operationIds },
  }));
}

export function simulateOnTac(endpoints: Endpoints, message: object): Promise<SequencerSimulation> {
  return ask(endpoints, {
    paths: ['tac/simulator/simulate-message'],
    schema: simulationSchema,
    body: message,
  });
}

/** What executing a message from TAC costs on TON, in TAC. */
export async function tonExecutorFee(
  endpoints: Endpoints,
  tonAssets: readonly object[],
  tvmValidExecutors: readonly string[],
): Promise<bigint> {
  const body = { tonAssets, feeSymbol: 'TAC', tvmValidExecutors };
  return (
    await ask(endpoints, {
      paths: ['/ton/calculator/ton-executor-fee'],
      schema: z.object({ inTAC: amount }),
      body,
    })
  ).inTAC;
}

/** An endpoint that lags leaves out what it has not seen, so the next is asked about that. */
async function inChunks<T>(
  endpoints: Endpoints,
  keys: readonly string[],
  questionOn: (some: string[]) => Question<Record<string, T | null>>,
): Promise<Map<string, T>> {
  const chunks = chunked(keys, IDS_PER_REQUEST).map(async (some) => {
    const known = (answers: Record<string, T | null>[]): [string, T][] =>
      some.flatMap((key) => {
        const value = answers.find((answer) => answer[key])?.[key];
        return value ? [[key, value]] : [];
      });
    return known(
      await askUntil(
        endpoints,
        questionOn(some),
        (answers) => known(answers).length === some.length,
      ),
    );
  });
  return new Map((await Promise.all(chunks)).flat());
}
