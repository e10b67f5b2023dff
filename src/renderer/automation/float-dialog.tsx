import { Group, NativeSelect, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { plainAmount } from '../../shared/amount.ts';
import type { Float } from '../../shared/automation.ts';
import { properName } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { payableTokens, useNetwork } from '../api/network.ts';
import { useAction } from '../api/use-action.ts';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { Notice } from '../components/notice.tsx';
import { optional as orBlank } from '../settings/fields.ts';
import { amountField, optional, required } from './fields.ts';

const UNCHOSEN = { value: '', label: 'Choose…' };

export function FloatDialog({ float, onClose }: { float?: Float; onClose(): void }): ReactNode {
  const api = useApi();
  const network = useNetwork();
  const { defaults } = network;
  const accounts = network.accounts.map(({ name }) => name);
  const chains = network.chains.map(({ name }) => ({ value: name, label: properName(name) }));
  const usual = defaults.account ?? accounts[0] ?? '';
  const typed = (amount?: bigint | null): string =>
    float && amount ? plainAmount({ amount, decimals: float.decimals }) : '';

  const fields = useFields({
    account: required(float?.account ?? usual),
    chain: required(float?.chain ?? ''),
    token: required(float?.token ?? ''),
    floor: amountField(typed(float?.floor)),
    target: amountField(typed(float?.target)),
    ceiling: orBlank(amountField(typed(float?.ceiling))),
    fromAccount: required(float?.from.account ?? usual),
    from: required(float?.from.chain ?? defaults.fromChain ?? ''),
    vault: optional(float?.vault ?? ''),
  });
  const chain = fields.bind('chain').value;
  const tokens = payableTokens(network, chain).flatMap(({ token, kind }) =>
    kind === 'nft' ? [] : token,
  );
  const vaults = (network.chains.find(({ name }) => name === chain)?.markets ?? []).flatMap(
    ({ id, kind }) => (kind === 'erc4626' || kind === 'aave-v3' ? id : []),
  );

  const save = useAction(
    ({ vault, ceiling, ...values }: NonNullable<typeof fields.values>) =>
      api.automation.setFloat.call({
        ...values,
        ceiling: ceiling ?? undefined,
        vault: vaults.find((each) => each === vault),
      }),
    onClose,
  );
  const disabled = float !== undefined;
  const { data: rules } = useQuery(api.automation.list.queryOptions());
  const existing = rules?.find(
    ({ terms }) =>
      terms.kind === 'float' &&
      (['account', 'chain', 'token'] as const).every(
        (key) => terms[key] === fields.bind(key).value,
      ),
  );

  return (
    <FormDialog
      title={float ? 'Change the float' : 'Add a float'}
      submit="Save the float"
      size={680}
      {...{ fields, onClose }}
      action={save}
    >
      <Group gap="xs" align="start" grow>
        <NativeSelect
          label="Account"
          data={accounts}
          disabled={disabled}
          {...fields.bind('account')}
        />
        <NativeSelect
          label="Chain"
          data={[UNCHOSEN, ...chains]}
          disabled={disabled}
          {...fields.bind('chain')}
        />
        <NativeSelect
          label="Token"
          data={[UNCHOSEN, ...tokens]}
          disabled={disabled}
          {...fields.bind('token')}
        />
      </Group>
      <Group gap="xs" align="start" grow>
        <TextInput label="Floor" description="Top up below this" {...fields.bind('floor')} />
        <TextInput label="Target" description="Bring it back to this" {...fields.bind('target')} />
        <TextInput
          label="Ceiling"
          description="Sweep above this, if given"
          {...fields.bind('ceiling')}
        />
      </Group>
      <Group gap="xs" align="start" grow>
        <NativeSelect label="Top up from" data={accounts} {...fields.bind('fromAccount')} />
        <NativeSelect label="On" data={[UNCHOSEN, ...chains]} {...fields.bind('from')} />
        <NativeSelect
          label="Sweep into"
          data={[{ value: '', label: 'The source of top-ups' }, ...vaults]}
          {...fields.bind('vault')}
        />
      </Group>
      {!float && existing && !save.busy && (
        <Notice tone="warn" title="This balance has a float already">
          {existing.summary} Saving replaces that
          {existing.authority && ', and voids its standing authority'}.
        </Notice>
      )}
      <Text c="dimmed">
        Gas can come only from another account on the same chain.
        {float && ' A change voids its standing authority.'}
      </Text>
    </FormDialog>
  );
}
