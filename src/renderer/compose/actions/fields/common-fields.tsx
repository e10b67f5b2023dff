import { NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { DEFAULT_SLIPPAGE_BPS } from '../../../../shared/actions/action.ts';
import { unique } from '../../../../shared/collections.ts';
import { AmountInput } from '../../../components/form/amount-input.tsx';
import type { TextBinding } from '../../../components/form/text-binding.ts';
import classes from '../actions.module.css';
import { marketsFor } from '../kinds.ts';
import type { Editor } from './editor.ts';
import { PlaceInput } from './place-input.tsx';
import { RECIPIENT, tokensAt, useKnownAddresses } from './places.ts';

export type FieldProps = { editor: Editor };

export function Row({ children }: { children: ReactNode }): ReactNode {
  return <div className={classes.row}>{children}</div>;
}

/** How much of which token a step takes. */
export function SpendFields({
  editor: { card, bind, destination, inherited },
}: FieldProps): ReactNode {
  return (
    <>
      <AmountInput label="Amount" {...bind('amount')} />
      <PlaceInput
        label="Of"
        placeholder={card.kind === 'deposit' ? 'The vault’s token' : inherited}
        places={tokensAt(destination)}
        {...bind('token')}
      />
    </>
  );
}

export function MarketField({ editor: { card, destination, bind } }: FieldProps): ReactNode {
  const { value, error, onChange } = bind('market');
  const markets = marketsFor(card.kind, destination) ?? [];
  // A blank means the only market. Another chain's market stays visible, beside its error.
  const shown = value || (markets.length === 1 && markets[0]) || '';

  return (
    <NativeSelect
      label="Market"
      data={unique([...markets, shown])}
      value={shown}
      error={error}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

export function SlippageField({ editor }: FieldProps): ReactNode {
  return (
    <PercentInput
      label="Slippage, at most"
      placeholder={`${DEFAULT_SLIPPAGE_BPS / 100}`}
      {...editor.bind('slippage')}
    />
  );
}

type LabelledProps = TextBinding & { label: string; placeholder?: string; className?: string };

export function PercentInput({ onChange, ...input }: LabelledProps): ReactNode {
  return (
    <TextInput
      inputMode="decimal"
      maxLength={10}
      rightSection="%"
      rightSectionPointerEvents="none"
      onChange={({ target }) => onChange(target.value)}
      {...input}
    />
  );
}

export function PayeeInput(input: LabelledProps): ReactNode {
  return (
    <PlaceInput
      placeholder="An address, a name, or “recipient”"
      className={classes.wide}
      places={[RECIPIENT, ...useKnownAddresses()]}
      {...input}
    />
  );
}
