import { Button, Group, NativeSelect, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { unique } from '../../../shared/collections.ts';
import type { PolicyInput } from '../../../shared/policy.ts';
import { ROW_BUTTON } from '../../components/table/row-button.ts';
import { amountField } from './policy-fields.ts';

type Limits = NonNullable<PolicyInput['limits']>;

type Props = { limits: Limits; tokens: readonly string[]; onChange(limits: Limits): void };

const BOUNDS = [
  ['perTransfer', 'Each transfer'],
  ['perDay', 'In 24 hours'],
] as const;

export function LimitRows({ limits, tokens, onChange }: Props): ReactNode {
  const unused = tokens.find((each) => !limits.some(({ token }) => token === each));

  return (
    <>
      {limits.map((limit, index) => {
        const set = (values: object): void => onChange(limits.with(index, { ...limit, ...values }));
        return (
          <Group
            // biome-ignore lint/suspicious/noArrayIndexKey: two limits can name one token
            key={index}
            gap="xs"
            align="start"
            wrap="nowrap"
            role="group"
            aria-label={`Limit on ${limit.token}`}
          >
            <NativeSelect
              label="Token"
              w={130}
              data={unique([...tokens, limit.token])}
              value={limit.token}
              onChange={({ target }) => set({ token: target.value })}
            />
            {BOUNDS.map(([bound, label]) => {
              const parsed = amountField('').parse(limit[bound] ?? '0');
              return (
                <TextInput
                  key={bound}
                  label={label}
                  flex={1}
                  inputMode="decimal"
                  placeholder="No limit"
                  value={limit[bound] ?? ''}
                  error={'error' in parsed && !limit[bound]?.endsWith('.') && parsed.error}
                  onChange={({ target }) => set({ [bound]: target.value.trim() || undefined })}
                />
              );
            })}
            <Button
              {...ROW_BUTTON}
              mt={26}
              aria-label={`Remove the limit on ${limit.token}`}
              onClick={() => onChange(limits.toSpliced(index, 1))}
            >
              Remove
            </Button>
          </Group>
        );
      })}
      <Group gap="xs">
        {unused && (
          <Button
            variant="default"
            size="xs"
            onClick={() => onChange([...limits, { token: unused }])}
          >
            Add a token
          </Button>
        )}
        <Text c="dimmed">Fees count too. A token that is not listed cannot be spent.</Text>
      </Group>
    </>
  );
}
