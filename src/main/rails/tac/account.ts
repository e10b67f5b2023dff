// The sequencer's report of an operation. None of it proves that money has moved.

import { UnavailableError } from '../../../shared/errors.ts';
import { parseTonHash } from '../../../shared/families/ton-address.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { Operation, Stage } from '../../../shared/transfer-state.ts';
import { isoTime } from '../../../shared/words.ts';
import type { BridgeState, Observation } from '../kit/observation.ts';
import type { TacConfig } from './definition.ts';
import type { Profile } from './sequencer.ts';
import { TAC_STAGES } from './stages.ts';

const ROUTES = ['TON-TAC', 'TAC-TON', 'TON-TAC-TON'] as const;

const UNCOLLECTED: BridgeState = {
  state: 'moving',
  words: "It has reached the bridge, and TAC's sequencer has yet to collect it.",
  closed: false,
};

const AFTER: Record<(typeof TAC_STAGES)[number], string> = {
  collectedInTAC: "It is collected, and waits for TAC's consensus.",
  includedInTACConsensus: 'It waits to be executed on TAC.',
  executedInTAC: 'The sequencer says that it is executed on TAC.',
  collectedInTON: "It is collected for TON, and waits for the sequencers' consensus.",
  includedInTONConsensus: 'It waits to be executed on TON.',
  executedInTON:
    'The sequencer says that it is executed on TON, where the money is not yet seen to arrive.',
};

/** The first API version folds all four facts into `operationType`. An unknown value is ignored. */
export function operationOf(id: string, profile: Profile): Operation {
  const { operationType, status, finalized = null } = profile;
  const route = ROUTES.find((each) => each === operationType) ?? null;
  const rollback = profile.rollback ?? operationType === 'ROLLBACK';

  const said = status === 'success' || status === 'failed' ? status : null;
  return { id, route, outcome: said ?? (rollback ? 'failed' : null), finalized, rollback };
}

function stagesIn(profile: Profile, settings: TacConfig): Stage[] {
  return TAC_STAGES.flatMap((name) => {
    const stage = profile[name];
    if (!stage) return [];

    const [transaction] = stage.transactions ?? [];
    const chain = (transaction?.blockchainType ?? name).includes('TON')
      ? settings.ton
      : settings.chain;
    const tx = transaction ? parseTonHash(transaction.hash) : null;
    const reason = stage.success ? {} : { reason: quoted(stage.note || 'It gives no reason') };
    return { name, at: isoTime(stage.timestamp), chain, tx, block: null, amount: null, ...reason };
  });
}

function bridgeStateOf(
  { outcome, finalized, rollback, route }: Operation,
  stages: readonly Stage[],
): BridgeState {
  const { name: failed, reason } = stages.find((stage) => stage.reason) ?? {};
  const why = reason ? `: ${reason}` : '';

  if (rollback) {
    const unsure = finalized === null ? ' This sequencer cannot say when that is final.' : '';
    const words = `It failed on ${failed?.slice(-3) ?? 'TAC'}${why}.${unsure}`;
    return { state: 'returning', words, closed: finalized === true };
  }
  if (outcome === 'failed' && finalized)
    return {
      state: 'stopped',
      words: `TAC's sequencer says that it failed for good, with no rollback${why}.`,
      closed: true,
    };
  if (reason)
    return {
      state: 'moving',
      words: `TAC's sequencer reports a failed stage, and may yet go on${why}.`,
      closed: false,
    };

  const last = TAC_STAGES.findLast((name) => stages.some((stage) => stage.name === name));
  // The first API version names a route only once the operation has ended.
  return {
    state: 'moving',
    words: last ? AFTER[last] : UNCOLLECTED.words,
    closed: finalized ?? route !== null,
  };
}

/** What the sequencer says, added to what the chains have shown. */
export function accountOf(
  before: Operation | undefined,
  id: string | undefined,
  profile: Profile | null | undefined,
  settings: TacConfig,
  stages: readonly Stage[],
): Pick<Observation, 'stages' | 'operation' | 'bridge' | 'unseen'> {
  if (before && !profile)
    return unheard(stages, `TAC's sequencer no longer knows the operation ${before.id}.`);
  if (id === undefined || !profile) return { stages: [...stages], bridge: UNCOLLECTED };

  const [operation, told] = [operationOf(id, profile), stagesIn(profile, settings)];
  return { stages: [...stages, ...told], operation, bridge: bridgeStateOf(operation, told) };
}

/**
 * The observation for money in the bridge when the sequencer is unavailable. Any other error is
 * rethrown.
 */
export function whenUnavailable(
  stages: readonly Stage[],
  error: unknown,
): ReturnType<typeof accountOf> {
  if (!(error instanceof UnavailableError)) throw error;
  return unheard(stages, error.message);
}

function unheard(stages: readonly Stage[], unseen: string): ReturnType<typeof accountOf> {
  return {
    stages: [...stages],
    bridge: { ...UNCOLLECTED, words: 'It has reached the bridge.' },
    unseen,
  };
}
