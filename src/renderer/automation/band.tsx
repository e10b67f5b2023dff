import { Anchor, Group, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { abridged, formatAmount, larger } from '../../shared/amount.ts';
import type { Band } from '../../shared/automation.ts';
import { visible } from '../../shared/parsed.ts';
import { useApi } from '../api/api.tsx';
import { useChainPollInterval } from '../api/network.ts';
import { Tag } from '../components/tag.tsx';
import type { Badge } from '../format/statuses.ts';
import { paths } from '../routing/paths.ts';
import classes from './automation.module.css';

export function useBands(): Band[] {
  const refetchInterval = useChainPollInterval();
  return useQuery(useApi().automation.bands.queryOptions({ refetchInterval })).data ?? [];
}

export function Bands(): ReactNode {
  const bands = useBands();
  if (bands.length === 0) return null;

  return (
    <section aria-label="Floats" className={classes.bands}>
      {bands.map((band) => (
        <div key={band.id} className={classes.card}>
          <Anchor component={Link} href={paths.automation} c="inherit" fw={500} truncate>
            {visible(band.name)}
            {band.paused && ' (paused)'}
          </Anchor>
          <BandMeter band={band} />
        </div>
      ))}
    </section>
  );
}

export function BandMeter({ band }: { band: Band }): ReactNode {
  if ('trouble' in band) {
    return (
      <Text c="dimmed">
        <Tag label="Unknown" tone="warn" hint={band.trouble} /> Nothing is moved until its balance
        can be read.
      </Text>
    );
  }

  const { balance, incoming } = band;
  const { floor, target, ceiling, decimals, token } = band.terms;
  const scale = larger(((ceiling ?? target) * 6n) / 5n, balance + incoming);
  const share = (amount: bigint): string => `${Number((amount * 1000n) / scale) / 10}%`;
  const brief = (amount: bigint): string => formatAmount(abridged(amount, decimals), decimals);
  const marks = Object.entries({ Floor: floor, target, ...(ceiling !== null && { ceiling }) });
  const state: Badge =
    balance < floor
      ? { label: 'Below the floor', tone: 'warn' }
      : ceiling !== null && balance > ceiling
        ? { label: 'Above the ceiling', tone: 'active' }
        : { label: 'In its band', tone: 'good' };

  return (
    <div>
      <Group justify="space-between" gap="xs">
        <Text>
          {brief(balance)} {token}
        </Text>
        <Tag {...state} />
      </Group>
      <div className={classes.track} data-tone={state.tone} aria-hidden>
        <div className={classes.held} style={{ width: share(balance) }} />
        <div className={classes.coming} style={{ width: share(incoming) }} />
        {marks.map(([name, amount]) => (
          <div key={name} className={classes.mark} style={{ left: share(amount) }} />
        ))}
      </div>
      <Text size="xs" c="dimmed">
        {marks.map(([name, amount]) => `${name} ${brief(amount)}`).join(', ')}.
        {incoming > 0n && ` ${brief(incoming)} is drafted, on its way or not yet final.`}
      </Text>
    </div>
  );
}
