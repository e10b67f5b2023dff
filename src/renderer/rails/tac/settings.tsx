import type { ReactNode } from 'react';
import type { SettingsView } from '../../../shared/settings.ts';
import { Copyable } from '../../components/copyable.tsx';
import { Fact, Facts } from '../../components/facts.tsx';
import { Topic } from '../../settings/topic.tsx';

const EXACTLY = new Intl.NumberFormat('en-US', { maximumFractionDigits: 18 });

export function TacSettings({ tac }: Pick<SettingsView, 'tac'>): ReactNode {
  if (!tac) return null;

  const { maxFeeTon, maxFeeTac, sequencers, settings } = tac;

  return (
    <Topic
      title="TAC"
      about="Pays between TON and TAC, over their bridge. These decide where money goes and what it may cost, so no page can change them."
    >
      <Facts>
        <Fact label="Fee cap">
          {EXACTLY.format(maxFeeTon)} TON or {EXACTLY.format(maxFeeTac)} TAC for each crossing
        </Fact>
        <Fact label="Contract on TON">
          <Copyable value={settings.ton} whole />
        </Fact>
        <Fact label="Contract on TAC">
          <Copyable value={settings.tac} whole />
        </Fact>
        <Fact label="Sequencers">{sequencers.join(', ')}</Fact>
      </Facts>
    </Topic>
  );
}
