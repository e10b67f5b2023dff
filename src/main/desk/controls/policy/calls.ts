import { createHash } from 'node:crypto';
import { type Address, toFunctionSelector } from 'viem';
import { aboutAction } from '../../../../shared/actions/read.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { judgeCall, type PlannedCall } from '../../../../shared/permission.ts';
import type { CallSession } from '../../../../shared/policy.ts';
import type { Problem } from '../../../../shared/problem.ts';
import { dataFor } from '../../../chains/evm/actions/calldata.ts';
import { encode } from '../../../journal/model/json.ts';
import type { Usage } from '../../../journal/model/records.ts';
import { whyNotNameable } from './named-addresses.ts';
import { violation } from './violation.ts';

/** `value` is null where it is known only at run time. */
type Call = PlannedCall & { chain: string; value: bigint | null; action: number | null };

type Verdict = { usages: Usage[] } | { denial: string };

export type CallBounds = {
  sessions: readonly CallSession[];
  /** Running totals. Each draft's usage is added, so that later drafts are checked against it. */
  used: Map<string, bigint>;
  now: Date;
  /** If recipients are restricted: the addresses that a call's arguments may name. */
  nameable: ReadonlySet<string> | null;
};

export function evaluateCalls(
  bounds: CallBounds,
  draft: Draft,
): { errors: Problem[]; usages: Usage[] } {
  const { sessions, used } = bounds;
  const usages: Usage[] = [];

  for (const call of callsOf(draft)) {
    const verdicts = sessions.flatMap((session) => verdictsOf(session, call, bounds));
    const granted = verdicts.find((verdict) => 'usages' in verdict);
    if (!granted) return { errors: [refusal(draft, call, verdicts)], usages: [] };

    for (const { counter, amount } of granted.usages)
      used.set(counter, (used.get(counter) ?? 0n) + amount);
    usages.push(...granted.usages);
  }
  return { errors: [], usages };
}

/**
 * The calls that a person wrote. Other actions reach only payees and the markets in config.json.
 */
function callsOf({ row, plan: { to, recipient, script, riders } }: Draft): Call[] {
  if (riders?.call) {
    const data = toFunctionSelector(`${riders.call.method}(bytes,bytes)`);
    return [
      { chain: to.chain, target: recipient as Address, data, open: [], value: 0n, action: null },
    ];
  }

  return (row.instructions?.actions ?? []).flatMap(({ do: kind }, action) => {
    // Any step before it is an approval that the desk added, to this one's target.
    const step = script?.steps.findLast((each) => each.action === action);
    if (!script || !step || (kind !== 'call' && kind !== 'approve')) return [];

    const open = step.fills.flatMap(({ at }) => (at === 'value' ? [] : at));
    const value = step.fills.length > open.length ? null : step.value;
    return {
      chain: script.chain,
      target: step.target,
      data: dataFor(step, script.runner),
      open,
      value,
      action,
    };
  });
}

/** One verdict for each of a session's permissions that names the call's target. */
function verdictsOf(
  session: CallSession,
  call: Call,
  { used, now, nameable }: CallBounds,
): Verdict[] {
  const { chain, expires, nativeLimit, nativeRecipients, permissions } = session;
  if (chain !== undefined && chain !== call.chain) return [];

  const verdicts = permissions
    .filter(({ target }) => target === call.target)
    .map((permission): Verdict => {
      const judged = judgeCall(
        permission,
        call,
        (counter) => used.get(counterOf(chain, permission, counter)) ?? 0n,
      );
      const denial = nameable && whyNotNameable(permission, call, nameable);
      if (denial && 'adds' in judged) return { denial };

      return 'denial' in judged
        ? judged
        : {
            usages: judged.adds.map(([counter, amount]) => ({
              counter: counterOf(chain, permission, counter),
              amount,
            })),
          };
    });
  if (call.data === '0x' && nativeRecipients.includes(call.target)) verdicts.push({ usages: [] });

  const native = counterOf(chain, nativeLimit, nativeRecipients, permissions);
  return verdicts.map((verdict) => {
    if (expires !== undefined && now > new Date(expires))
      return { denial: `it expired at ${expires}` };
    if ('denial' in verdict || call.value === 0n) return verdict;
    if (call.value === null) return { denial: 'the native amount is known only at run time' };

    return (used.get(native) ?? 0n) + call.value > nativeLimit
      ? { denial: 'the native amount, added to that of earlier calls, is above nativeLimit' }
      : { usages: [...verdict.usages, { counter: native, amount: call.value }] };
  });
}

/** A counter's key is a hash of the rule that it counts for, so editing the rule resets it. */
function counterOf(...bounds: unknown[]): string {
  return createHash('sha256').update(encode(bounds)).digest('hex');
}

function refusal(
  draft: Draft,
  { target, chain, action }: Call,
  verdicts: readonly Verdict[],
): Problem {
  const denials = verdicts.flatMap((verdict) => ('denial' in verdict ? verdict.denial : []));
  const words = `No permission covers this call to ${target} on ${chain}${denials.length > 0 ? `: ${denials.join('; ')}` : ''}.`;

  return action === null
    ? violation(draft, 'calls', words, 'call')
    : { ...violation(draft, 'calls', aboutAction(action, words), 'actions'), action };
}
