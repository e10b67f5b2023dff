import { Group, Text, TextInput } from '@mantine/core';
import { type ReactNode, useEffect, useState } from 'react';
import { RATE_PATTERN } from '../../../shared/invoice.ts';
import type { Draft } from '../draft.ts';

type Props = {
  draft: Draft;
  currencies: readonly string[];
  onChange(draft: Draft): void;
  /** Whether a field shows something other than the rate that the draft holds. */
  onMistyped(isMistyped: boolean): void;
};

/** A rate for each currency that the file's invoices need. */
export function RatesBar({ draft, currencies, onChange, onMistyped }: Props): ReactNode {
  const [typed, setTyped] = useState(draft.options.rates ?? {});
  const mistyped = currencies.filter((each) => typed[each] && !RATE_PATTERN.test(typed[each]));
  const isMistyped = mistyped.length > 0;

  useEffect(() => {
    onMistyped(isMistyped);
    return () => onMistyped(false);
  }, [isMistyped, onMistyped]);

  function change(currency: string, text: string): void {
    const all = { ...typed, [currency]: text.trim() };
    setTyped(all);
    // A half-typed rate must not fall back on the feed, so the last whole one stays meanwhile.
    if (all[currency] && !RATE_PATTERN.test(text.trim())) return;

    const rates = Object.entries(all).filter(([, dollars]) => RATE_PATTERN.test(dollars));
    onChange({
      ...draft,
      options: { ...draft.options, rates: Object.fromEntries(rates) },
      pinned: [],
    });
  }

  return (
    <Group gap="xs" align="start">
      {currencies.map((currency) => (
        <TextInput
          key={currency}
          label={`Dollars for one ${currency}`}
          size="xs"
          w={160}
          placeholder="From its feed"
          inputMode="decimal"
          value={typed[currency] ?? ''}
          error={mistyped.includes(currency) && 'Write it like 1.085.'}
          onChange={({ target }) => change(currency, target.value)}
        />
      ))}
      <Text c="dimmed" mt={26}>
        The review shows each rate, and the plan keeps it.
      </Text>
    </Group>
  );
}
