import { Component, type ReactNode } from 'react';
import { Button } from '../ui/Button';
import { ErrorNotice } from '../ui/Notice';

/** Shows an error from rendering, where React would leave a blank page. */
export class Guard extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    if (this.state.error === undefined) return this.props.children;
    return (
      <ErrorNotice error={this.state.error}>
        <Button onClick={() => location.reload()}>Reload the page</Button>
      </ErrorNotice>
    );
  }
}
