import type { ReactNode } from 'react';
import type { SettingsView } from '../../shared/settings.ts';
import { EcoSettings } from '../rails/eco/settings.tsx';
import { TacSettings } from '../rails/tac/settings.tsx';
import { DeliveryTime } from './delivery-time.tsx';
import { RailList } from './rail-list.tsx';
import { Topic } from './topic.tsx';

export function RailsTab({ settings }: { settings: SettingsView }): ReactNode {
  return (
    <>
      <Topic
        title="Rails"
        about="Each that is set up is asked for a quote, and the best one carries the transfer."
      >
        <RailList settings={settings} />
      </Topic>

      <DeliveryTime routing={settings.routing} />
      <EcoSettings eco={settings.eco} />
      <TacSettings tac={settings.tac} />
    </>
  );
}
