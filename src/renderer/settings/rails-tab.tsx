import type { ReactNode } from 'react';
import type { SettingsView } from '../../shared/settings.ts';
import { RAIL_SECTIONS } from '../rails/registry.ts';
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
      {Object.entries(RAIL_SECTIONS).map(([rail, Section]) => (
        <Section key={rail} {...settings} />
      ))}
    </>
  );
}
