import { Anchor, Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { sum } from '../../../shared/amount.ts';
import { spokenPart } from '../../../shared/parts.ts';
import type { TransferView } from '../../../shared/views.ts';
import { useMay } from '../../api/me.ts';
import { useRail } from '../../api/rails.ts';
import { Amount } from '../../components/amount.tsx';
import { useNameOf } from '../../components/contacts/use-names.ts';
import { Notice } from '../../components/notice.tsx';
import { hasOptions, OptionFacts } from '../../components/option-facts.tsx';
import { Prose } from '../../components/prose.tsx';
import { Section } from '../../components/section.tsx';
import { Tag } from '../../components/tag.tsx';
import { OpenCase } from '../../investigate/cases/open-case.tsx';
import { paths } from '../../routing/paths.ts';
import { TransferStatus } from '../transfer-status.tsx';
import { ActionSection } from './action-section.tsx';
import { Books } from './books.tsx';
import { NextStep } from './next-step.tsx';
import { Notes } from './notes.tsx';
import { OperationFacts } from './operation.tsx';
import { Particulars } from './particulars.tsx';
import { RowCautions } from './row-cautions.tsx';
import { SimulatedChanges } from './simulated-changes.tsx';
import { Timeline } from './timeline.tsx';

type Props = { transfer: TransferView; onRefund(): void; onName(): void };

/** How much, where it is and what to do; and only then the evidence. */
export function TransferDetail({ transfer, onRefund, onName }: Props): ReactNode {
  const { status, final, stale, staleReason, summary, holdings } = transfer;
  const { riders, operation, simulation, part } = transfer;
  const { title } = useRail(transfer.rail);
  const mayInvestigate = useMay('investigate');

  return (
    <Stack gap="md">
      <Stack gap={4}>
        <Group gap={4}>
          <Text fz={24} fw={600} mr={8}>
            <Amount of={transfer} />
          </Text>
          <TransferStatus transfer={transfer} />
          {final && <Tag label="Final" tone="neutral" hint="The outcome is in a final block." />}
          {mayInvestigate && (
            <Group gap="sm" ml="auto">
              <OpenCase transfers={[transfer.id]} size="compact-xs" />
              <Anchor component={Link} href={paths.investigation(transfer.id)}>
                Investigate
              </Anchor>
            </Group>
          )}
        </Group>
        <Text>
          <Prose>{summary}</Prose>
        </Text>
        {part && (
          <Text c="dimmed">
            {spokenPart(part)}, of <Amount of={{ ...transfer, amount: sum(part.amounts) }} /> in
            all.
          </Text>
        )}
      </Stack>

      {stale && (
        <Notice tone="warn" title="This is the last status known">
          The latest look-up failed, which says nothing about the money. {staleReason}
        </Notice>
      )}
      {status === 'planned' && <RowCautions transfer={transfer} />}
      <NextStep transfer={transfer} onRefund={onRefund} />

      {holdings.some(({ role }) => role !== 'account') && (
        <Section order={3} title="Where the money is">
          <Books transfer={transfer} />
        </Section>
      )}
      {hasOptions(riders) && (
        <Section order={3} title="Sent with it">
          <OptionFacts riders={riders} />
        </Section>
      )}
      {operation && (
        <Section order={3} title={`What ${title}’s sequencer says`}>
          <OperationFacts operation={operation} />
        </Section>
      )}
      <ActionSection transfer={transfer} />
      {(status === 'planned' || transfer.actions) && (
        <Section order={3} title="Simulation">
          <SimulatedChanges transfer={transfer} />
          {simulation.note && <Text c="dimmed">{simulation.note}</Text>}
        </Section>
      )}
      <Section order={3} title="Notes">
        <Notes id={transfer.id} />
      </Section>
      <Section order={3} title="Timeline">
        <Timeline transfer={transfer} />
      </Section>
      <Section
        order={3}
        title="Details"
        action={<NameButton recipient={transfer.recipient} onClick={onName} />}
      >
        <Particulars transfer={transfer} />
      </Section>
    </Stack>
  );
}

function NameButton({ recipient, onClick }: { recipient: string; onClick(): void }): ReactNode {
  return (
    <Anchor component="button" onClick={onClick}>
      {useNameOf(recipient) ? 'Rename' : 'Name'} the recipient
    </Anchor>
  );
}
