import { Group, NativeSelect, NumberInput, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { RANKINGS } from '../../../shared/comparison.ts';
import { properName } from '../../../shared/words.ts';
import { useNetwork } from '../../api/network.ts';
import { useRailChoices } from '../../api/rails.ts';
import { WithinSelect } from '../../components/within-select.tsx';
import { AUTO_ORIGIN, choiceOf } from '../../format/names.ts';
import type { Draft } from '../draft.ts';

type Props = { draft: Draft; onChange(draft: Draft): void };

/** Defaults for rows that do not set their own. A blank falls back to config.json. */
export function PlanOptionsBar({ draft, onChange }: Props): ReactNode {
  const { accounts, chains, rails, defaults } = useNetwork();
  const railChoices = useRailChoices(rails);
  const { account, from, rail, rank, withinSeconds, rewardBps } = draft.options;
  const origin = defaults.fromChain ? `Default (${properName(defaults.fromChain)})` : 'Default';

  function choose(options: Draft['options']): void {
    // Problems found under the old options no longer apply.
    onChange({ ...draft, options: { ...draft.options, ...options }, pinned: [] });
  }

  return (
    <Group gap={8} wrap="nowrap">
      <TextInput
        label="Name"
        flex={1}
        maxLength={200}
        value={draft.name}
        onChange={({ target }) => onChange({ ...draft, name: target.value })}
      />
      <NativeSelect
        label="Account"
        w={160}
        data={[
          { value: '', label: defaults.account ? `Default (${defaults.account})` : 'Default' },
          ...accounts.map(({ name }) => name),
        ]}
        value={account ?? ''}
        onChange={({ target }) => choose({ account: target.value || undefined })}
      />
      <NativeSelect
        label="Pay from"
        w={160}
        data={[
          { value: '', label: origin },
          AUTO_ORIGIN,
          ...chains.map(({ name }) => choiceOf(name)),
        ]}
        value={from ?? ''}
        onChange={({ target }) => choose({ from: target.value || undefined })}
      />
      <NativeSelect
        label="Rail"
        w={130}
        data={[
          { value: 'cost', label: 'Cheapest' },
          { value: 'speed', label: 'Fastest' },
          ...railChoices,
        ]}
        value={rail ?? rank ?? defaults.rank}
        onChange={({ target: { value } }) => {
          const ranking = RANKINGS.find((each) => each === value);
          choose({ rank: ranking, rail: ranking ? undefined : value });
        }}
      />
      <WithinSelect
        w={130}
        seconds={withinSeconds}
        onChange={(seconds) => choose({ withinSeconds: seconds })}
      />
      <NumberInput
        label="Solver reward"
        w={110}
        placeholder="As quoted"
        suffix=" bps"
        min={0}
        max={10_000}
        clampBehavior="strict"
        allowDecimal={false}
        allowNegative={false}
        hideControls
        value={rewardBps ?? ''}
        onChange={(bps) => choose({ rewardBps: bps === '' ? undefined : Number(bps) })}
      />
    </Group>
  );
}
