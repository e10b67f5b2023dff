import { Button, Group, Modal, Stack, Text } from '@mantine/core';
import { useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Form } from '../components/form/form.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { Loading } from '../components/loading.tsx';
import { useReturnFocus } from '../components/use-return-focus.ts';
import { CODE_FIELD, CodeInput, Refusal } from './fields.tsx';
import { addPasskey, proveCode, provePasskey, readState } from './requests.ts';
import { useSession } from './session.ts';

type Props = { onDone(isProved: boolean): void };

/** Above the dialog whose call is waiting. */
const Z_INDEX = 250;

export function StepUp(): ReactNode {
  const { stepUp } = useSession();
  return stepUp && <StepUpDialog onDone={stepUp.resolve} />;
}

function StepUpDialog({ onDone }: Props): ReactNode {
  useReturnFocus();
  const { data, error } = useQuery({ queryKey: ['sign-in'], queryFn: readState, gcTime: 0 });
  const methods = data?.methods;

  return (
    <Modal opened onClose={() => onDone(false)} title="Confirm that it is you" zIndex={Z_INDEX}>
      <Refusal title="That did not work" error={error} />
      {!methods ? (
        !error && <Loading>Asking the server…</Loading>
      ) : methods.includes('password') ? (
        <WithCode onDone={onDone} />
      ) : (
        <WithPasskey onDone={onDone} isFirst={!methods.includes('passkey')} />
      )}
    </Modal>
  );
}

function WithCode({ onDone }: Props): ReactNode {
  const fields = useFields({ code: CODE_FIELD });
  const prove = useMutation({ mutationFn: proveCode, onSuccess: () => onDone(true) });

  return (
    <Form fields={fields} onSubmit={({ code }) => prove.mutate(code)}>
      <CodeInput autoFocus data-autofocus {...fields.bind('code')} />
      <Refusal title="Nothing was done" error={prove.error} />
      <Buttons onDone={onDone}>
        <Button type="submit" loading={prove.isPending}>
          Confirm
        </Button>
      </Buttons>
    </Form>
  );
}

function WithPasskey({ onDone, isFirst }: Props & { isFirst: boolean }): ReactNode {
  const prove = useMutation({
    mutationFn: () => (isFirst ? addPasskey() : provePasskey()),
    onSuccess: () => onDone(true),
  });

  return (
    <Stack gap="sm">
      <Text>
        {isFirst
          ? 'This step needs a passkey, and you have none yet. You will still sign in through your company.'
          : 'This step needs your passkey. It then counts for five minutes.'}
      </Text>
      <Refusal title="Nothing was done" error={prove.error} />
      <Buttons onDone={onDone}>
        <Button autoFocus data-autofocus loading={prove.isPending} onClick={() => prove.mutate()}>
          {isFirst ? 'Create a passkey' : 'Use my passkey'}
        </Button>
      </Buttons>
    </Stack>
  );
}

function Buttons({ onDone, children }: Props & { children: ReactNode }): ReactNode {
  return (
    <Group justify="flex-end" gap="xs">
      <Button variant="default" onClick={() => onDone(false)}>
        Cancel
      </Button>
      {children}
    </Group>
  );
}
