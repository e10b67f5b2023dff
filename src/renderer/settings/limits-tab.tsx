import type { ReactNode } from 'react';
import { MIN_CAP_PATTERN } from '../../shared/fees.ts';
import { LARGE_ABOVE_PATTERN } from '../../shared/parts.ts';
import type { SettingsView } from '../../shared/settings.ts';
import { isTimeZone } from '../../shared/time-zone.ts';
import { useMe } from '../api/me.ts';
import { useFields } from '../components/form/use-fields.ts';
import { optional, percentField, textField, wholeField } from './fields.ts';
import { SettingInput } from './setting-input.tsx';
import { SettingsForm } from './settings-form.tsx';
import { Topic } from './topic.tsx';

export function LimitsTab({
  settings: { fees, repeats, large, timeZone },
}: {
  settings: SettingsView;
}): ReactNode {
  const { isTeam } = useMe();
  const fields = useFields({
    maxBps: percentField(fees.maxBps),
    minCap: textField(fees.minCap, MIN_CAP_PATTERN, 'Give an amount, like 0.5, or 0 for none.'),
    warnBps: percentField(fees.warnBps),
    largeAbove: textField(
      large.above,
      LARGE_ABOVE_PATTERN,
      'Give an amount, like 100000, or 0 for none.',
    ),
    timeZone: optional({
      initial: timeZone ?? '',
      parse: (text) =>
        isTimeZone(text) ? { value: text } : { error: 'Give a zone, like Europe/Berlin.' },
    }),
    repeatDays: wholeField(repeats.days, 0, 3_650),
  });

  return (
    <Topic title="Limits" about="Every transfer is checked against these when it is simulated.">
      <SettingsForm fields={fields} describe={(values) => ({ kind: 'limits', ...values })}>
        <SettingInput
          label="Fee cap"
          unit="%"
          description="A transfer whose fee is a larger share of its amount is refused."
          {...fields.bind('maxBps')}
        />
        <SettingInput
          label="Fee always allowed"
          unit="USD"
          description="A fee up to this passes the cap on any transfer of a dollar stablecoin, however small."
          {...fields.bind('minCap')}
        />
        <SettingInput
          label="Fee warning"
          unit="%"
          description="A fee above this share is marked at review, and can still be sent."
          {...fields.bind('warnBps')}
        />
        <SettingInput
          label="Repeat window"
          unit="days"
          description="The same sum to the same recipient within this time is marked. 0 turns it off."
          {...fields.bind('repeatDays')}
        />
        <SettingInput
          label="Large transfer"
          unit="USD"
          description="A stablecoin transfer above this is marked, and can be sent in parts. For EURC it is in euros. 0 turns it off."
          {...fields.bind('largeAbove')}
        />
        <SettingInput
          label="Time zone"
          placeholder={isTeam ? 'The server’s' : 'This machine’s'}
          description="A row’s pay date begins at midnight here."
          {...fields.bind('timeZone')}
        />
      </SettingsForm>
    </Topic>
  );
}
