import { must, zip } from '../../../shared/collections.ts';
import { isArrival, isOurs } from '../../../shared/transfer-state.ts';
import type { BridgeState, Followed, Observation } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { type Evidence, readEvidence, readUnfundedEvidence } from './evidence.ts';
import type { TrailsOrder } from './order.ts';
import { advance, type Progress } from './progress.ts';
import { WAITING } from './service.ts';

type Funded = Followed<TrailsOrder>;
type Said = Exclude<Progress, { unseen: string }>;

/** An intent has no deadline. This long after it was expected, its money may be taken back. */
const PATIENCE_SECONDS = 3_600;

/** The service's time estimate is capped, so that it cannot delay a recovery forever. */
const LONGEST_ESTIMATE_SECONDS = 3_600;

/** Trails executes an intent up to this long after its commit, which comes before the deposit. */
const EXECUTE_WITHIN_SECONDS = 600;

const WORDS: Record<Said['status'], string> = {
  QUOTED: 'Trails has not taken it up yet',
  COMMITTED: 'Trails has not taken it up yet',
  EXECUTING: 'Trails is carrying it',
  SUCCEEDED: 'Trails calls it delivered, but the token shows no payment to the recipient yet',
  FAILED: 'Trails says that it failed',
  ABORTED: 'Trails says that it was aborted',
  REFUNDED: 'Trails says that it was refunded',
  INVALID: 'Trails says that the intent is invalid',
  LAPSED: 'Trails will no longer execute it',
};

const GIVEN_UP: readonly Said['status'][] = ['FAILED', 'ABORTED', 'REFUNDED', 'INVALID', 'LAPSED'];

/** The chains say where the money is. The service is asked only about what they leave open. */
export async function observe(
  context: RailContext,
  transfers: readonly Funded[],
): Promise<Observation[]> {
  const { funded = [], failed = [] } = Object.groupBy(transfers, ({ funding }) =>
    funding.result === 'succeeded' ? 'funded' : 'failed',
  );
  const seen = new Map(zip(funded, await readEvidence(context, funded)));

  const open = [...seen].flatMap(([each, evidence]) =>
    byChains(context, each, evidence) ? [] : each,
  );
  const progress = await advance(context, open);
  const unfunded = new Map(zip(failed, await readUnfundedEvidence(context, failed)));

  return transfers.map((transfer): Observation => {
    const evidence = seen.get(transfer);
    if (!evidence) return ofUnfunded(context, transfer, must(unfunded.get(transfer)));

    const { stages, conflict } = evidence;
    const said = progress.get(transfer);
    const heard = said && 'status' in said ? said : null;

    return {
      stages,
      escrow: null,
      conflict,
      bridge:
        byChains(context, transfer, evidence) ?? byService(context, transfer, evidence, heard),
      ...(said && 'unseen' in said && said),
    };
  });
}

function ofUnfunded(context: RailContext, transfer: Funded, evidence: Evidence): Observation {
  const bridge =
    byChains(context, transfer, evidence) ?? (evidence.isPayable && stillPayable(context));
  return { stages: evidence.stages, escrow: null, conflict: null, ...(bridge && { bridge }) };
}

function stillPayable({ destination }: RailContext): BridgeState {
  const words = `It was not delivered, but its address on ${destination.name} holds enough to pay the recipient still.`;
  return { state: 'stopped', words, closed: false };
}

function byChains(
  context: RailContext,
  transfer: Funded,
  { stages, heldAt, isPayable }: Evidence,
): BridgeState | null {
  if (stages.some(isArrival)) return { state: 'moving', words: 'It arrived.', closed: true };

  const refund = stages.find(({ name }) => name === 'refunded');
  if (refund && isPayable) return stillPayable(context);
  if (refund) {
    // Money that went into a bridge could still come out, whatever has come back on the origin.
    const inBridge =
      refund.chain === context.origin.name && stages.some(({ name }) => name === 'forwarded');
    return inBridge ? null : { state: 'returning', words: 'It was not delivered.', closed: true };
  }

  return heldAt && context.origin.head.time > dueBy(transfer)
    ? { state: 'stopped', words: 'Trails did not deliver it in time.', closed: false, heldAt }
    : null;
}

function byService(
  context: RailContext,
  transfer: Funded,
  { stages, heldAt }: Evidence,
  said: Said | null,
): BridgeState {
  const words = said
    ? `${WORDS[said.status]}${said.reason ? `: ${said.reason}` : ''}.`
    : 'It has been paid into its intent.';

  if (!said || !GIVEN_UP.includes(said.status)) {
    const awaitsDesk =
      isOurs({ stages: transfer.lastSeen }) &&
      (!said || WAITING.some((status) => status === said.status)) &&
      !stages.some(({ name }) => name === 'forwarded') &&
      context.origin.head.time <= transfer.funding.time + EXECUTE_WITHIN_SECONDS;
    return { state: 'moving', words, closed: false, dueBy: dueBy(transfer), awaitsDesk };
  }
  const closed = stages.some(({ name }) => name === 'refunded');
  return { state: 'stopped', words, closed, ...(heldAt && { heldAt }) };
}

function dueBy({ plan, funding }: Funded): number {
  const expected = Math.min(Math.ceil(plan.order.seconds ?? 0), LONGEST_ESTIMATE_SECONDS);
  return funding.time + expected + PATIENCE_SECONDS;
}
