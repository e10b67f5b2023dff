import { Checkbox, Group, Modal, NativeSelect, Switch, Textarea } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { defined, unique } from '../../../shared/collections.ts';
import type { PolicyInput } from '../../../shared/policy.ts';
import { DIRECT } from '../../../shared/rails.ts';
import type { SettingsView } from '../../../shared/settings.ts';
import { properName } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useMe } from '../../api/me.ts';
import { useNetwork } from '../../api/network.ts';
import { useRails } from '../../api/rails.ts';
import { Failure } from '../../components/failure.tsx';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { HEX_INPUT } from '../../components/form/hex-input.ts';
import { type Field, useFields } from '../../components/form/use-fields.ts';
import { textField, wholeField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { useChange } from '../use-change.ts';
import { AllowedList } from './allowed-list.tsx';
import { LimitRows } from './limit-rows.tsx';
import {
  addressesField,
  amountField,
  approversField,
  callsField,
  namesField,
} from './policy-fields.ts';

type Props = { account: string; settings: SettingsView; onClose(): void };

export function PolicyDialog(props: Props): ReactNode {
  // It is read once for each opening, so that a save can tell whether somebody else came between.
  const { data, error } = useQuery(
    useApi().settings.policy.queryOptions({ input: { account: props.account }, gcTime: 0 }),
  );
  if (data !== undefined) return <PolicyForm {...props} saved={data} />;

  return (
    <Modal opened={error !== null} onClose={props.onClose} title="Policy">
      <Failure title="The policy could not be read" error={error} />
    </Modal>
  );
}

function PolicyForm({
  account,
  settings,
  saved,
  onClose,
}: Props & { saved: PolicyInput | null }): ReactNode {
  const [before] = useState(saved);
  const [lists, setLists] = useState<PolicyInput>(before ?? {});
  const quorum = before?.approvals;
  const [needsApprovals, setNeedsApprovals] = useState(quorum !== undefined);
  const [overDailyLimit, setOverDailyLimit] = useState(quorum?.overDailyLimit ?? false);
  const [checks, setChecks] = useState(before?.newAddresses ?? {});
  const { isTeam } = useMe();
  const { chains } = useNetwork();
  const railOf = useRails();

  // A hidden field must not keep the form from being saved.
  const ifApprovals = <Value,>(field: Field<Value>): Field<Value | undefined> =>
    needsApprovals ? field : { initial: field.initial, parse: () => ({ value: undefined }) };
  const users = quorum ? (quorum.users ?? 'none') : isTeam ? 'any' : 'none';
  const fields = useFields({
    recipients: textField(before?.recipients ?? 'any', /./, ''),
    waitHours: wholeField(before?.newAddresses?.waitHours ?? 0, 0, 8_760),
    blocked: addressesField(before?.blocked ?? []),
    calls: callsField(before?.calls),
    above: ifApprovals(amountField(quorum?.above ?? '0')),
    required: ifApprovals(wholeField(quorum?.required ?? 1, 1, 100)),
    approvers: ifApprovals(approversField(quorum?.approvers ?? {})),
    who: textField(Array.isArray(users) ? 'named' : users, /./, ''),
    names: namesField(Array.isArray(users) ? users : []),
  });

  const save = useChange((values: NonNullable<typeof fields.values>) => {
    const { recipients, blocked, calls, above, required, approvers = {}, who, names } = values;
    const approvals = defined({
      above,
      required,
      approvers: Object.keys(approvers).length > 0 ? approvers : undefined,
      users: who === 'named' ? names : who === 'any' ? who : undefined,
      overDailyLimit: overDailyLimit || undefined,
    });
    const newAddresses = defined({
      secondPerson: checks.secondPerson || undefined,
      testPayment: checks.testPayment || undefined,
      waitHours: values.waitHours || undefined,
    });
    const hasChecks = recipients !== 'any' && Object.keys(newAddresses).length > 0;
    const policy = defined({
      ...lists,
      recipients: recipients === 'any' ? undefined : recipients,
      blocked: blocked.length > 0 ? blocked : undefined,
      newAddresses: hasChecks ? newAddresses : undefined,
      calls,
      approvals: needsApprovals ? approvals : undefined,
    });
    return {
      kind: 'policy',
      account,
      before,
      policy: Object.keys(policy).length > 0 ? policy : null,
    };
  }, onClose);

  const tokens = unique([
    ...chains.flatMap((chain) => chain.tokens.map(({ token }) => token)),
    ...chains.map(({ gasToken }) => gasToken),
  ]);
  const rails = settings.rails.filter(({ configured }) => configured).map(({ name }) => name);

  return (
    <FormDialog
      title={`The policy of ${account}`}
      submit="Save the policy"
      size={640}
      fields={fields}
      action={save}
      onClose={onClose}
    >
      <Switch
        label="Limit what it spends"
        checked={lists.limits !== undefined}
        onChange={({ target }) =>
          setLists({
            ...lists,
            limits: target.checked ? tokens.slice(0, 1).map((token) => ({ token })) : undefined,
          })
        }
      />
      {lists.limits && (
        <LimitRows
          limits={lists.limits}
          tokens={tokens}
          onChange={(limits) => setLists({ ...lists, limits })}
        />
      )}
      <AllowedList
        label="Use only some chains"
        choices={chains.map(({ name }) => name)}
        titleOf={properName}
        allowed={lists.chains}
        onChange={(chains) => setLists({ ...lists, chains })}
      />
      <AllowedList
        label="Use only some rails"
        choices={[DIRECT, ...rails]}
        titleOf={(name) => railOf(name).title}
        allowed={lists.rails}
        onChange={(rails) => setLists({ ...lists, rails })}
      />

      <Switch
        label="Require approvals"
        checked={needsApprovals}
        onChange={({ target }) => setNeedsApprovals(target.checked)}
      />
      {needsApprovals && (
        <>
          <Group gap="xs" align="start" grow>
            <SettingInput
              label="For a batch above"
              unit="USD"
              description="Any token but a dollar stablecoin always needs them."
              {...fields.bind('above')}
            />
            <SettingInput label="Approvals needed" {...fields.bind('required')} />
          </Group>
          {(isTeam || users !== 'none') && (
            <Group gap="xs" align="start" grow>
              <NativeSelect
                label="Users who may approve"
                data={[
                  { value: 'any', label: 'Everybody with the role approver' },
                  { value: 'named', label: 'Only some of them' },
                  { value: 'none', label: 'None' },
                ]}
                {...fields.bind('who')}
              />
              {fields.bind('who').value === 'named' && (
                <SettingInput
                  label="Their names"
                  placeholder="Ann, Bob"
                  {...fields.bind('names')}
                />
              )}
            </Group>
          )}
          <Textarea
            label="Approvers who sign with a key"
            placeholder="A name and an address on each line"
            autosize
            styles={HEX_INPUT}
            {...fields.bind('approvers')}
          />
          <Checkbox
            label="Send a batch over a daily limit to the approvers, and do not refuse it"
            checked={overDailyLimit}
            onChange={({ target }) => setOverDailyLimit(target.checked)}
          />
        </>
      )}

      <NativeSelect
        label="May pay"
        description="With payees only, a new or changed address can be held until it is checked."
        data={[
          { value: 'any', label: 'Anybody' },
          { value: 'address-book', label: 'Only payees in the address book' },
        ]}
        {...fields.bind('recipients')}
      />
      {fields.bind('recipients').value !== 'any' && (
        <>
          <Checkbox
            label="A second person must confirm each new or changed address"
            checked={checks.secondPerson ?? false}
            onChange={({ target }) => setChecks({ ...checks, secondPerson: target.checked })}
          />
          <Checkbox
            label="A test payment must verify it"
            checked={checks.testPayment ?? false}
            onChange={({ target }) => setChecks({ ...checks, testPayment: target.checked })}
          />
          <SettingInput
            label="Waiting time before it is first paid"
            unit="hours"
            {...fields.bind('waitHours')}
          />
        </>
      )}
      <Checkbox
        label="Sign only while OFAC’s list is current"
        checked={lists.requireScreening ?? false}
        onChange={({ target }) =>
          setLists({ ...lists, requireScreening: target.checked || undefined })
        }
      />
      <Textarea
        label="Never pays"
        placeholder="An address on each line"
        autosize
        maxRows={6}
        styles={HEX_INPUT}
        {...fields.bind('blocked')}
      />
      <Textarea
        label="Call permissions (advanced, as JSON)"
        placeholder="Blank allows any call, unless it pays only the address book. [] allows none."
        autosize
        maxRows={12}
        styles={HEX_INPUT}
        {...fields.bind('calls')}
      />
    </FormDialog>
  );
}
