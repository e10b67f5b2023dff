import { Anchor, Button, Divider, TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { INVITATION_PATH } from '../../shared/team.ts';
import { Form } from '../components/form/form.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { Notice } from '../components/notice.tsx';
import { CODE_FIELD, CodeInput, Refusal, requiredField } from './fields.tsx';
import { provePasskey, signInWithCompany, signInWithPassword } from './requests.ts';
import { restart } from './restart.ts';
import { Sheet } from './sheet.tsx';

const NOT_A_MEMBER = ['not_invited', 'signup_disabled', 'account_not_linked', 'email_not_found'];

export function SignInScreen({
  hasOidc,
  hasEnded,
}: {
  hasOidc: boolean;
  hasEnded: boolean;
}): ReactNode {
  const fields = useFields({
    name: requiredField('Type your name.'),
    password: requiredField('Type your password.', true),
    code: CODE_FIELD,
  });

  const done = { gcTime: 0, onSuccess: () => restart() };
  const passkey = useMutation({ ...done, mutationFn: provePasskey });
  const password = useMutation({ ...done, mutationFn: signInWithPassword });
  const company = useMutation({ mutationFn: signInWithCompany });
  const [last] = [passkey, password, company].toSorted((a, b) => b.submittedAt - a.submittedAt);

  return (
    <Sheet title="Sign in to Waybill">
      {hasEnded && !last?.submittedAt && (
        <Notice tone="warn" title="Your session has ended">
          Sign in to go on. Whatever was being sent goes on without you.
        </Notice>
      )}
      <Refusal
        title="You are not signed in"
        error={last?.submittedAt ? last.error : providerError()}
      />

      <Button loading={passkey.isPending} onClick={() => passkey.mutate()}>
        Sign in with a passkey
      </Button>
      {hasOidc && (
        <Button variant="default" loading={company.isPending} onClick={() => company.mutate()}>
          Sign in through your company
        </Button>
      )}
      <Divider label="or with a password" />

      <Form fields={fields} onSubmit={password.mutate}>
        <TextInput label="Name" autoComplete="username" {...fields.bind('name')} />
        <TextInput
          label="Password"
          type="password"
          autoComplete="current-password"
          {...fields.bind('password')}
        />
        <CodeInput {...fields.bind('code')} />
        <Button type="submit" variant="default" loading={password.isPending}>
          Sign in
        </Button>
      </Form>
      <Anchor href={`#${INVITATION_PATH}`} size="sm" ta="center">
        I have an invitation
      </Anchor>
    </Sheet>
  );
}

/** Anybody can write a link with `?error=`, so its text is never shown. */
function providerError(): Error | null {
  const code = new URLSearchParams(location.search).get('error');
  if (code === null) return null;

  return new Error(
    NOT_A_MEMBER.includes(code)
      ? 'Your company gave no verified address that has an open invitation here. Ask an admin.'
      : 'Signing in through your company did not finish. Try again.',
  );
}
