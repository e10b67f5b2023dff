import { type CSSVariablesResolver, createTheme, type MantineThemeOverride } from '@mantine/core';

const SANS = '"Inter Variable", system-ui, sans-serif';

// Mantine's own header is a second <header> landmark beside the network bar's.
const DIALOG = {
  defaultProps: {
    closeButtonProps: { 'aria-label': 'Close' },
    overlayProps: { backgroundOpacity: 0.35 },
    attributes: { header: { role: 'none' } },
  },
  styles: {
    title: { fontSize: 'var(--mantine-font-size-lg)', fontWeight: 600 },
    // A shadow alone gives no edge in the dark.
    content: { border: '1px solid var(--line-strong)' },
  },
};

const HINT = { fontSize: 'var(--mantine-font-size-xs)', lineHeight: 1.4 };

export const theme: MantineThemeOverride = createTheme({
  fontFamily: SANS,
  fontSizes: { xs: '12px', sm: '13px', md: '13px', lg: '15px', xl: '20px' },
  headings: {
    fontFamily: SANS,
    fontWeight: '600',
    sizes: { h1: { fontSize: '20px' }, h2: { fontSize: '13px' }, h3: { fontSize: '13px' } },
  },
  defaultRadius: 6,
  cursorType: 'pointer',
  respectReducedMotion: true,
  primaryColor: 'accent',
  primaryShade: 6,
  colors: {
    accent: [
      '#ebefff',
      '#d5ddff',
      '#b9c6ff',
      '#aabaff',
      '#9db0ff',
      '#5773e8',
      '#3d5ae0',
      '#2f4bc4',
      '#273ea3',
      '#1e2f7d',
    ],
    dark: [
      '#e7e9ee',
      '#c3c8d3',
      '#9ea6b5',
      '#737c8d',
      '#414857',
      '#292e39',
      '#1f232c',
      '#171a21',
      '#101217',
      '#0b0c10',
    ],
  },
  components: {
    Button: { styles: { label: { fontWeight: 500 } } },
    Drawer: DIALOG,
    InputWrapper: {
      styles: { label: { fontWeight: 500, marginBottom: 2 }, description: HINT, error: HINT },
    },
    Modal: {
      defaultProps: { ...DIALOG.defaultProps, yOffset: '14vh' },
      // Mantine leaves as much room below as above, which hides a long dialog's buttons on a laptop.
      styles: {
        ...DIALOG.styles,
        inner: { paddingBottom: 0 },
        content: {
          ...DIALOG.styles.content,
          maxHeight: 'calc(100dvh - var(--modal-y-offset) - 16px)',
        },
      },
    },
    SegmentedControl: {
      defaultProps: { withItemsBorders: false },
      styles: {
        root: { background: 'var(--neutral-soft)' },
        indicator: { background: 'var(--raised)' },
        label: { paddingInline: 8, fontWeight: 500 },
      },
    },
    Popover: { styles: { dropdown: { borderColor: 'var(--line-strong)' } } },
  },
});

/** Points Mantine's colours at those of global.css, which meet WCAG AA in both schemes. */
export const cssVariables: CSSVariablesResolver = () => {
  const colours = {
    '--mantine-color-body': 'var(--surface)',
    '--mantine-color-text': 'var(--text)',
    '--mantine-color-dimmed': 'var(--muted)',
    '--mantine-color-placeholder': 'var(--muted)',
    '--mantine-color-anchor': 'var(--accent)',
    '--mantine-color-error': 'var(--bad)',
    '--mantine-color-default-border': 'var(--line-strong)',
    '--mantine-color-disabled': 'var(--neutral-soft)',
    '--mantine-color-red-filled': '#c22f2a',
    '--mantine-color-red-filled-hover': '#a82621',
  };
  return { variables: {}, light: colours, dark: colours };
};
