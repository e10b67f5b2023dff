import { Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Diagnosed, Finding } from '../../shared/investigation.ts';
import { useRail } from '../api/rails.ts';
import { Amount } from '../components/amount.tsx';
import { Countdown } from '../components/countdown.tsx';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';
import { Section } from '../components/section.tsx';
import { Tag } from '../components/tag.tsx';
import { Notes } from '../transfers/detail/notes.tsx';
import { Particulars } from '../transfers/detail/particulars.tsx';
import { Timeline } from '../transfers/detail/timeline.tsx';
import { TransferStatus } from '../transfers/transfer-status.tsx';
import { CaseActions } from './case-actions.tsx';
import classes from './investigate.module.css';
import { Reply } from './reply.tsx';
import { StepButton } from './step-button.tsx';
import { titleOf } from './titles.ts';
import { useCase } from './use-case.ts';

/** The findings, the next steps and the customer reply, with the evidence beside them. */
export function CaseView({ initial }: { initial: Diagnosed }): ReactNode {
  const transfer = useCase(initial);
  const { id, final, found, diagnosis } = transfer;

  return (
    <>
      <Group gap={4} mt={4}>
        <Text fz={24} fw={600} mr={8}>
          <Amount of={transfer} />
        </Text>
        <TransferStatus transfer={transfer} />
        {final && <Tag label="Final" tone="neutral" hint="The outcome is in a final block." />}
        {found && <Tag label="Found" tone="neutral" hint="It was rebuilt from the chains." />}
        <Group gap="xs" ml="auto">
          <CaseActions transfer={transfer} />
        </Group>
      </Group>

      <div className={classes.columns}>
        <Stack gap="md">
          <Stack gap={8} component="section" aria-label="Diagnosis">
            {[diagnosis, ...diagnosis.also].map((finding, index) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: a step's dialog must outlast the finding that it fixes
              <FindingNotice key={index} transfer={transfer} finding={finding} />
            ))}
          </Stack>
          <Section title="Where the money is">
            <Text>
              <Prose>{diagnosis.where}</Prose>
            </Text>
          </Section>
          <Reply text={diagnosis.reply} />
          <Section title="Notes">
            <Notes id={id} />
          </Section>
          {diagnosis.evidence.length > 0 && (
            <Section title="Evidence">
              <ul className={classes.evidence}>
                {diagnosis.evidence.map((line) => (
                  <li key={line}>
                    <Prose>{line}</Prose>
                  </li>
                ))}
              </ul>
            </Section>
          )}
        </Stack>

        <Stack gap="md">
          <Section title="Details">
            <Particulars transfer={transfer} />
          </Section>
          <Section title="Timeline">
            <Timeline transfer={transfer} />
          </Section>
        </Stack>
      </div>
    </>
  );
}

function FindingNotice({
  transfer,
  finding,
}: {
  transfer: Diagnosed;
  finding: Finding;
}): ReactNode {
  const { label, tone } = titleOf(finding, useRail(transfer.rail));
  const { summary, next, earliest } = finding;

  return (
    <Notice tone={tone} title={label} action={<StepButton transfer={transfer} finding={finding} />}>
      <Prose>{summary}</Prose>
      <p className={classes.next}>
        <b>Next:</b> <Prose>{next}</Prose>
        {earliest && (
          <>
            {' '}
            The refund can come{' '}
            <Countdown chain={transfer.from.chain} until={Date.parse(earliest) / 1000} />.
          </>
        )}
      </p>
    </Notice>
  );
}
