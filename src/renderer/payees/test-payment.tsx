import { Button, NativeSelect, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { acceptsOn } from '../../shared/payee.ts';
import { properName } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useNetwork } from '../api/network.ts';
import { useAction } from '../api/use-action.ts';
import { Allowed } from '../components/allowed.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { ROW_BUTTON } from '../components/table/row-button.ts';
import { choiceOf } from '../format/names.ts';
import { paths } from '../routing/paths.ts';
import { textField } from '../settings/fields.ts';
import type { Waiting } from './unconfirmed.tsx';

type Props = { entry: Waiting; onClose(): void };

/** The next step in verifying an address: send a test, follow it, or enter what arrived. */
export function TestButton({ entry }: Pick<Props, 'entry'>): ReactNode {
  const input = { payee: entry.payee, key: entry.key };
  const { data: test } = useQuery(useApi().payees.test.get.queryOptions({ input }));
  if (test === undefined) return null;

  if (test && test.status !== 'delivered') {
    return (
      <Button {...ROW_BUTTON} component={Link} href={paths.batch(test.batch)}>
        Open the test
      </Button>
    );
  }
  const Dialog = test ? VerifyDialog : SendDialog;
  return (
    <Allowed to={test ? 'payees' : 'plan'}>
      <DialogButton {...ROW_BUTTON} dialog={(close) => <Dialog entry={entry} onClose={close} />}>
        {test ? 'Verify' : 'Send a test'}
      </DialogButton>
    </Allowed>
  );
}

function SendDialog({ entry, onClose }: Props): ReactNode {
  const api = useApi();
  const [, navigate] = useLocation();
  const { chains, accounts, defaults } = useNetwork();
  const assets = chains
    .filter(({ name, family }) => acceptsOn(entry, name, family))
    .flatMap(({ name, tokens }) =>
      tokens
        .filter(({ kind }) => kind === undefined || kind === 'euro')
        .map(({ token }) => ({
          value: `${name} ${token}`,
          label: `${token} on ${properName(name)}`,
        })),
    );
  const preferred = assets.find(({ value }) => value.endsWith(` ${entry.token}`)) ?? assets[0];
  // Most rails carry no memo.
  const origin = (entry.comment && entry.chain) ?? defaults.fromChain ?? chains[0]?.name;

  const fields = useFields({
    asset: textField(preferred?.value ?? '', / /, 'No stablecoin is listed there.'),
    account: textField(defaults.account ?? accounts[0]?.name ?? '', /./, 'Add an account first.'),
    from: textField(origin ?? '', /./, 'Add a chain first.'),
  });
  const plan = useAction(async ({ asset, ...payer }: NonNullable<typeof fields.values>) => {
    const [chain = '', token = ''] = asset.split(' ');
    const { batch, errors } = await api.payees.test.plan.call({
      payee: entry.payee,
      key: entry.key,
      chain,
      token,
      ...payer,
    });
    if (!batch) throw new Error(errors[0]?.message);
    // Not once the action is done: by then the test exists, and a link has replaced this dialog.
    navigate(paths.batch(batch.id));
  });

  return (
    <FormDialog
      title={`Send a test to ${entry.name}`}
      submit="Review the test"
      failure="No test was planned"
      fields={fields}
      action={plan}
      onClose={onClose}
    >
      <Text>
        It pays a random amount below 1.00. Do not tell them how much: ask them what arrived, and
        enter that here.
      </Text>
      <NativeSelect label="Pay" data={assets} {...fields.bind('asset')} />
      <NativeSelect
        label="From the account"
        data={accounts.map(({ name }) => name)}
        {...fields.bind('account')}
      />
      <NativeSelect
        label="From the chain"
        data={chains.map(({ name }) => choiceOf(name))}
        {...fields.bind('from')}
      />
    </FormDialog>
  );
}

function VerifyDialog({ entry: { payee, key, name }, onClose }: Props): ReactNode {
  const api = useApi();
  const fields = useFields({ amount: textField('', /^\d*\.\d+$/, 'Give an amount, like 0.42.') });
  const verify = useAction(
    ({ amount }: { amount: string }) => api.payees.test.verify.call({ payee, key, amount }),
    onClose,
  );

  return (
    <FormDialog
      title="Verify this address"
      submit="Verify"
      failure="It is not verified"
      fields={fields}
      action={verify}
      onClose={onClose}
    >
      <Text>
        The test is delivered. Ask {name} how much arrived, by a way that you already trust.
      </Text>
      <TextInput label="What they received" data-autofocus {...fields.bind('amount')} />
    </FormDialog>
  );
}
