import { Stack, Text } from '@mantine/core';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { Pairing } from '../../../shared/keys.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { Copyable } from '../../components/copyable.tsx';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { QrCode } from '../../components/qr-code.tsx';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { NAME_FIELD } from './account-fields.ts';

const URL_FIELD = textField('', /^https?:\/\/\S+$/, 'Give a URL that starts with https://.');

export function TonConnectDialog({ onClose }: { onClose(): void }): ReactNode {
  const api = useApi();
  const fields = useFields({ name: NAME_FIELD, bridge: URL_FIELD, manifest: URL_FIELD });
  const [link, setLink] = useState<string | null>(null);

  // Once the dialog is closed, its QR code must stop working.
  const pairing = useRef<AbortController>(null);
  useEffect(() => () => pairing.current?.abort(), []);

  const pair = useAction(async (values: Pairing) => {
    pairing.current = new AbortController();
    try {
      const steps = await api.keys.pair.call(values, { signal: pairing.current.signal });
      for await (const step of steps) if (step.kind === 'link') setLink(step.link);
    } finally {
      setLink(null);
    }
  }, onClose);

  return (
    <FormDialog
      title="Pair a TON wallet app"
      submit="Show the code"
      failure="Nothing was paired"
      fields={fields}
      action={pair}
      onClose={onClose}
    >
      {link ? (
        <Stack align="center" gap="xs">
          <QrCode text={link} label="The code to scan" />
          <Text ta="center">
            Scan this with the wallet app, and connect the wallet that is to pay. The code lasts
            five minutes.
          </Text>
          <Copyable value={link} name="Copy the link instead" />
        </Stack>
      ) : (
        <>
          <SettingInput label="Name" data-autofocus {...fields.bind('name')} />
          <SettingInput
            label="Bridge"
            description="The TON Connect bridge that the app’s maker runs"
            placeholder="https://…"
            {...fields.bind('bridge')}
          />
          <SettingInput
            label="Manifest"
            description="A file of yours, from which the app reads who is asking"
            placeholder="https://…/tonconnect-manifest.json"
            {...fields.bind('manifest')}
          />
          {!pair.error && (
            <Notice tone="neutral" title="Each payment is confirmed on the phone">
              The account pays from TON alone. To pair an account again, give its name.
            </Notice>
          )}
        </>
      )}
    </FormDialog>
  );
}
