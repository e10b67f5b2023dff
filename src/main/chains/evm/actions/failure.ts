import type { Address, Hex } from 'viem';
import { NATIVE, type PlannedScript } from '../../../../shared/actions/script.ts';
import { formatMoney } from '../../../../shared/amount.ts';
import { argumentsOf, explainRevert } from '../revert.ts';

/** `action` is the index of the action that failed, if any. `reason` is a clause that names it. */
export type Failure = { action: number | null; reason: string };

type Shown = Pick<PlannedScript, 'steps' | 'titles' | 'tokens'>;

/** Puts one of the runner's errors into words. */
export function explainFailure(data: Hex, { steps, titles, tokens }: Shown): Failure {
  const tokenAt = (address: unknown): Shown['tokens'][number] =>
    tokens.find((each) => each.address === address) ?? {
      address: address as Address,
      token: `${address}`,
      decimals: 0,
    };

  function atStep(index: unknown, why: string): Failure {
    const action = steps[Number(index)]?.action ?? 0;
    return { action, reason: `action ${action + 1} (${titles[action]}) fails, since ${why}` };
  }

  const failed = argumentsOf('StepFailed(uint256,bytes)', data);
  if (failed) return atStep(failed[0], explainRevert(failed[1] as Hex, []));

  const [index, gained] = argumentsOf('TooLittleGained(uint256,uint256)', data) ?? [];
  const gain = steps[Number(index)]?.gain;
  if (gain) {
    const [got, least] = [gained as bigint, gain.least].map((amount) =>
      formatMoney({ ...tokenAt(gain.token), amount }),
    );
    return atStep(index, `it gives ${got}, and must give at least ${least}`);
  }

  const bad = argumentsOf('BadStep(uint256)', data);
  if (bad) return atStep(bad[0], 'there is no contract there that it may call in this way');

  const unsent = argumentsOf('NotSent(address,bytes)', data);
  if (unsent) {
    const why = explainRevert(unsent[1] as Hex, []);
    return {
      action: null,
      reason: `the ${tokenAt(unsent[0]).token} cannot be handed over, since ${why}`,
    };
  }

  const left = argumentsOf('LeftOver(address)', data);
  if (left)
    return {
      action: null,
      reason: `some ${tokenAt(left[0]).token.replace(NATIVE, 'native coin')} would stay in the runner`,
    };

  return {
    action: null,
    reason: data === '0x' ? 'the actions run out of gas' : explainRevert(data, []),
  };
}
