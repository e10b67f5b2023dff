import { Checkbox, NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { carriesComment, useNetwork } from '../api/network.ts';
import { useRailChoices } from '../api/rails.ts';
import { WithinSelect } from '../components/within-select.tsx';
import { AUTO_ORIGIN, choiceOf } from '../format/names.ts';
import { usePayees } from '../payees/use-payees.ts';
import type { Binder } from './binding.ts';
import classes from './compose.module.css';
import {
  type ComposeForm,
  isCoinPayment,
  isCollection,
  tokensOn,
  tokensToPayWith,
  withRecipient,
} from './form.ts';
import { RecipientField } from './recipient-field.tsx';

type Props = { form: ComposeForm; bind: Binder; edit(changes: Partial<ComposeForm>): void };

/** The fields for payer, recipient, amount and reference. */
export function TransferFields({ form, bind, edit }: Props): ReactNode {
  const network = useNetwork();
  const payees = usePayees().data ?? [];
  const chains = network.chains.map(({ name }) => choiceOf(name));
  const rails = [{ value: '', label: 'Automatic' }, ...useRailChoices(network.rails)];

  return (
    <>
      <fieldset className={classes.group}>
        <legend>From</legend>
        <NativeSelect
          label="Account"
          data={network.accounts.map(({ name }) => name)}
          {...bind('account')}
        />
        <NativeSelect
          label="Pay from"
          data={isCoinPayment(network, form) ? [choiceOf(form.chain)] : [...chains, AUTO_ORIGIN]}
          {...bind('from_chain')}
        />
        <NativeSelect
          label="Pay with"
          data={tokensToPayWith(network, form)}
          {...bind('from_token')}
        />
      </fieldset>

      <fieldset className={classes.group}>
        <legend>To</legend>
        <RecipientField
          {...bind('recipient')}
          payees={payees}
          comment={form.comment}
          onChange={(typed, picked) => edit(withRecipient(form, payees, typed, picked))}
        />
        <TextInput
          label={amountLabel(form)}
          placeholder="0.00"
          inputMode="decimal"
          maxLength={100}
          classNames={{ input: classes.amount }}
          {...bind('amount')}
        />
        <NativeSelect label="Destination" data={chains} {...bind('chain')} />
        <NativeSelect label="Token" data={tokensOn(network, form.chain)} {...bind('token')} />
        {form.from_chain !== form.chain && (
          <Checkbox
            className={classes.whole}
            label="Take the fee out of this amount"
            checked={form.exact === 'input'}
            onChange={({ target }) => bind('exact').onChange(target.checked ? 'input' : 'output')}
          />
        )}
        {isCollection(network, form.chain, form.token) && (
          <TextInput label="Item number" inputMode="numeric" maxLength={77} {...bind('item')} />
        )}
        {carriesComment(network, form.chain) && (
          <TextInput
            label="Comment"
            placeholder="Optional and public. If an exchange asks for a memo, give it here"
            className={classes.whole}
            maxLength={1_000}
            {...bind('comment')}
          />
        )}
      </fieldset>

      <fieldset className={classes.group}>
        <legend>Details</legend>
        <TextInput
          label="Reference"
          placeholder="Optional, never paid twice"
          maxLength={200}
          {...bind('reference')}
        />
        <TextInput label="Memo" placeholder="Optional" maxLength={1_000} {...bind('memo')} />
        <NativeSelect label="Rail" data={rails} {...bind('rail')} />
        {form.from_chain !== form.chain && (
          <WithinSelect
            seconds={form.withinSeconds}
            onChange={(withinSeconds) => edit({ withinSeconds })}
          />
        )}
      </fieldset>
    </>
  );
}

function amountLabel({ exact, cards }: ComposeForm): string {
  if (exact === 'input') return 'Amount that leaves';
  return cards.length > 0 ? 'Amount for the actions' : 'Amount they receive';
}
