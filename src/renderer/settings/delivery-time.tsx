import type { ReactNode } from 'react';
import { COST_PER_HOUR_PATTERN, MOST_WITHIN_SECONDS } from '../../shared/routing.ts';
import type { SettingsView } from '../../shared/settings.ts';
import { useFields } from '../components/form/use-fields.ts';
import { minutesField, optional, textField } from './fields.ts';
import { SettingInput } from './setting-input.tsx';
import { SettingsForm } from './settings-form.tsx';
import { Topic } from './topic.tsx';

export function DeliveryTime({ routing }: Pick<SettingsView, 'routing'>): ReactNode {
  const within = minutesField(routing.withinSeconds ?? 0, 0.1, MOST_WITHIN_SECONDS / 60);
  const fields = useFields({
    costPerHour: textField(
      routing.costPerHour,
      COST_PER_HOUR_PATTERN,
      'Give an amount, like 15, or 0 to ignore time.',
    ),
    withinSeconds: optional(routing.withinSeconds ? within : { ...within, initial: '' }),
  });

  return (
    <Topic title="Delivery time" about="How a slow rail is weighed against a dearer, faster one.">
      <SettingsForm
        fields={fields}
        describe={(values) => ({ kind: 'routing', ...routing, ...values })}
      >
        <SettingInput
          label="Cost of waiting an hour"
          unit="USD"
          description="A slower rail must save this much for each hour beyond the first two minutes."
          {...fields.bind('costPerHour')}
        />
        <SettingInput
          label="Deliver within"
          unit="minutes"
          placeholder="Any time"
          description="A rail that expects to take longer is used only where a transfer names it."
          {...fields.bind('withinSeconds')}
        />
      </SettingsForm>
    </Topic>
  );
}
