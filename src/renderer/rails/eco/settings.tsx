import type { ReactNode } from 'react';
import type { SettingsView } from '../../../shared/settings.ts';
import { MOST_WAIT_SECONDS } from '../../../shared/settings.ts';
import { properName } from '../../../shared/words.ts';
import { Copyable } from '../../components/copyable.tsx';
import { Fact, Facts } from '../../components/facts.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { minutesField, optional, percentField } from '../../settings/fields.ts';
import { SettingInput } from '../../settings/setting-input.tsx';
import { SettingsForm } from '../../settings/settings-form.tsx';
import { Topic } from '../../settings/topic.tsx';

type Eco = NonNullable<SettingsView['eco']>;

const CONTRACTS: readonly Column<[string, Eco['contracts'][string]]>[] = [
  { title: 'Chain', cell: ([chain]) => properName(chain) },
  { title: 'Portal', cell: ([, { portal }]) => <Copyable value={portal} whole /> },
  { title: 'Prover', cell: ([, { prover }]) => <Copyable value={prover} whole /> },
];

export function EcoSettings({ eco }: Pick<SettingsView, 'eco'>): ReactNode {
  return (
    <>
      <Topic
        title="Eco"
        about="Pays across chains. A solver delivers, and is repaid from an escrow."
      >
        {eco ? (
          <EcoForm eco={eco} />
        ) : (
          <Notice tone="warn" title="Eco is not set up">
            This home has no contracts for it. They decide where money goes, so no page can add
            them.
          </Notice>
        )}
      </Topic>

      {eco && (
        <Topic
          title="Eco’s contracts"
          about="A quote must name these. They decide where money goes, so no page can change them."
        >
          <ShortTable
            label="Eco’s contracts"
            columns={CONTRACTS}
            rows={Object.entries(eco.contracts)}
            keyOf={([chain]) => chain}
          />
          <Facts>
            <Fact label="Quote service">{eco.service ?? 'None'}</Fact>
          </Facts>
        </Topic>
      )}
    </>
  );
}

function EcoForm({ eco }: { eco: Eco }): ReactNode {
  const fields = useFields({
    rewardBps: optional(percentField(eco.rewardBps ?? null)),
    fillSeconds: minutesField(eco.fillSeconds, 30, MOST_WAIT_SECONDS / 60),
    proofSeconds: minutesField(eco.proofSeconds, 60, MOST_WAIT_SECONDS / 60),
  });

  return (
    <SettingsForm fields={fields} describe={(values) => ({ kind: 'eco', ...values })}>
      <SettingInput
        label="Solver reward"
        unit="%"
        placeholder="As quoted"
        description="Offered to solvers in place of a quote. Leave it blank to ask for quotes."
        {...fields.bind('rewardBps')}
      />
      <SettingInput
        label="Time to deliver"
        unit="minutes"
        description="How long a solver has, where Waybill sets the terms."
        {...fields.bind('fillSeconds')}
      />
      <SettingInput
        label="Time to prove"
        unit="minutes"
        description="The wait after that before a refund. Eco’s solver wants 10,080, so less counts as that."
        {...fields.bind('proofSeconds')}
      />
    </SettingsForm>
  );
}
