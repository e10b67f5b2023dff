import { Anchor, Group, Paper, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { spokenTotal } from '../../../shared/amount.ts';
import { KEPT, sharesOf, tallyOfRows } from '../../../shared/batch-figures.ts';
import { visible } from '../../../shared/parsed.ts';
import type { BatchView } from '../../../shared/views.ts';
import { counted, withCommas } from '../../../shared/words.ts';
import { InlineTotals } from '../../components/amount.tsx';
import { Tag } from '../../components/tag.tsx';
import { paths } from '../../routing/paths.ts';
import { toneOf } from '../batch-state.ts';
import { StatusBar } from '../status-bar.tsx';

/** How much a batch pays, and how far its rows have come. */
export function StatusSummary({ batch }: { batch: BatchView }): ReactNode {
  const { figures } = batch;
  const [kept, all] = [tallyOfRows(figures, KEPT), tallyOfRows(figures).transfers];

  return (
    <Paper component="section" aria-label="Progress" p="md" radius="md" bd="1px solid var(--line)">
      <Stack gap="sm">
        <Group justify="space-between" align="baseline">
          <Text size="xl" fw={600}>
            {kept.transfers > 0 ? <InlineTotals of={kept.amounts} /> : 'Nothing was sent'}
          </Text>
          {kept.transfers > 0 && (
            <Text c="dimmed">
              {kept.transfers < all && `${withCommas(kept.transfers)} of `}
              {counted(all, 'transfer')}
            </Text>
          )}
        </Group>
        <StatusBar batch={batch} />
        <Group gap={6} role="status">
          {sharesOf(figures).map(({ outcome, words, amounts }) => (
            <Tag key={outcome} label={words} tone={toneOf(outcome)} hint={spokenTotal(amounts)} />
          ))}
          {figures.takenOut > 0 && (
            <Tag
              label={`${figures.takenOut} taken out`}
              tone="neutral"
              hint="Before the batch was approved"
            />
          )}
        </Group>
        {figures.successors.map(({ batch: id, name, transfers }) => (
          <Text key={id} size="sm">
            <Anchor component={Link} href={paths.batch(id)} inherit underline="always">
              {visible(name)}
            </Anchor>{' '}
            took over {counted(transfers, 'transfer')}, which these figures include.
          </Text>
        ))}
      </Stack>
    </Paper>
  );
}
