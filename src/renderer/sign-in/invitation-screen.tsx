import { Anchor, Button, Group, Stack, Text, TextInput } from '@mantine/core';
import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import {
  INVITATION_PATH,
  type Invitation,
  SHORTEST_PASSWORD,
  type SignInState,
} from '../../shared/team.ts';
import { Copyable } from '../components/copyable.tsx';
import { Form } from '../components/form/form.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { passphraseField } from '../components/keys/passphrase-field.ts';
import { Loading } from '../components/loading.tsx';
import { QrCode } from '../components/qr-code.tsx';
import { CODE_FIELD, CodeInput, Refusal, requiredField } from './fields.tsx';
import {
  addPasskey,
  choosePassword,
  readInvitation,
  signInWithCompany,
  signOut,
} from './requests.ts';
import { restart } from './restart.ts';
import { Sheet } from './sheet.tsx';

type Props = { secret: string; state: SignInState };

export function InvitationScreen({ secret, state }: Props): ReactNode {
  const { data: invitation, error } = useQuery({
    queryKey: ['invitation', secret],
    queryFn: () => readInvitation(secret),
    enabled: secret !== '',
  });

  if (invitation) {
    return (
      <Sheet title={`Welcome, ${invitation.name}`}>
        <Choice secret={secret} state={state} invitation={invitation} />
      </Sheet>
    );
  }
  return (
    <Sheet title="Your invitation">
      <Refusal title="It cannot be used" error={error} />
      {secret && !error ? <Loading>Reading it…</Loading> : <PasteForm />}
      <Anchor href="#/" size="sm" ta="center">
        {state.methods ? 'Go to the desk' : 'Sign in instead'}
      </Anchor>
    </Sheet>
  );
}

function PasteForm(): ReactNode {
  const fields = useFields({ text: requiredField('Paste what your admin gave you.') });

  return (
    <Form
      fields={fields}
      onSubmit={({ text }) => location.replace(`#${INVITATION_PATH}${text.split('/').at(-1)}`)}
    >
      <TextInput label="Invitation" {...fields.bind('text')} />
      <Button type="submit">Continue</Button>
    </Form>
  );
}

function Choice({ secret, state, invitation }: Props & { invitation: Invitation }): ReactNode {
  const [wantsPassword, setWantsPassword] = useState(false);
  const company = useMutation({ mutationFn: signInWithCompany });
  const passkey = useMutation({
    mutationFn: () => addPasskey(secret),
    onSuccess: () => restart(''),
  });
  const leave = useMutation({ mutationFn: signOut, onSuccess: () => restart() });

  if (state.methods) {
    return (
      <>
        <Text>Somebody else is signed in on this browser.</Text>
        <Refusal title="They are still signed in" error={leave.error} />
        <Button onClick={() => leave.mutate()}>Sign them out</Button>
      </>
    );
  }
  if (wantsPassword)
    return (
      <PasswordForm
        secret={secret}
        invitation={invitation}
        onBack={() => setWantsPassword(false)}
      />
    );

  return (
    <>
      <Text>Choose how you will sign in. A passkey is the quickest, and cannot be phished.</Text>
      <Refusal title="Nothing was set up" error={passkey.error ?? company.error} />
      <Button loading={passkey.isPending} onClick={() => passkey.mutate()}>
        Create a passkey
      </Button>
      {state.hasOidc && invitation.email && (
        <Button variant="default" loading={company.isPending} onClick={() => company.mutate()}>
          Sign in through your company
        </Button>
      )}
      <Button variant="default" onClick={() => setWantsPassword(true)}>
        Use a password and an authenticator app
      </Button>
    </>
  );
}

function PasswordForm(props: {
  secret: string;
  invitation: Invitation;
  onBack(): void;
}): ReactNode {
  const { name, totp } = props.invitation;
  const fields = useFields<Record<'password' | 'again' | 'code', string>>({
    password: passphraseField(SHORTEST_PASSWORD),
    again: {
      initial: '',
      verbatim: true,
      parse: (text, textOf) =>
        text === textOf?.('password') ? { value: text } : { error: 'The two passwords differ.' },
    },
    code: CODE_FIELD,
  });
  const choose = useMutation({
    gcTime: 0,
    mutationFn: choosePassword,
    onSuccess: () => restart(''),
  });
  const secretInput = { type: 'password', autoComplete: 'new-password' };

  return (
    <Group wrap="nowrap" align="flex-start" gap="xl">
      <Stack gap="xs" w={300}>
        <Text>Scan this with an authenticator app, or type the key below into it.</Text>
        <QrCode text={totp.uri} label="The QR code for your authenticator app" />
        <Copyable value={new URL(totp.uri).searchParams.get('secret') ?? ''} whole />
      </Stack>

      <Stack w={300}>
        <Form
          fields={fields}
          onSubmit={({ password, code }) =>
            choose.mutate({ invitation: props.secret, password, code, totp: totp.sealed })
          }
        >
          <TextInput label="Name" value={name} autoComplete="username" readOnly />
          <TextInput
            label="Password"
            description={`At least ${SHORTEST_PASSWORD} characters.`}
            {...secretInput}
            {...fields.bind('password')}
          />
          <TextInput label="The same again" {...secretInput} {...fields.bind('again')} />
          <CodeInput {...fields.bind('code')} />
          <Refusal title="Nothing was set up" error={choose.error} />
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={props.onBack}>
              Go back
            </Button>
            <Button type="submit" loading={choose.isPending}>
              Set up and sign in
            </Button>
          </Group>
        </Form>
      </Stack>
    </Group>
  );
}
