import type { Settings } from './options';

/** What the state needs of an exchange. */
interface Cuttable {
  cut(): void;
}

/** What the exchanges of one proxy share, and how the proxy closes. */
export class ProxyState {
  isClosed = false;
  private running = 0;
  private readonly endless = new Set<Cuttable>();
  private closing: Promise<void> | undefined;
  private onIdle: (() => void) | undefined;

  constructor(readonly settings: Settings) {}

  onStarted(): void {
    this.running++;
  }

  /** Notes an exchange that would never end by itself, such as an event stream or a tunnel. */
  cutOnClose(exchange: Cuttable): void {
    if (this.isClosed) exchange.cut();
    else this.endless.add(exchange);
  }

  onFinished(exchange: Cuttable): void {
    if (this.endless.size > 0) this.endless.delete(exchange);
    if (--this.running === 0) this.onIdle?.();
  }

  close(): Promise<void> {
    const close = async (): Promise<void> => {
      this.isClosed = true;
      for (const exchange of this.endless) exchange.cut();
      if (this.running > 0) await new Promise<void>((resolve) => (this.onIdle = resolve));
      this.settings.privateConnections.close();
      await Promise.all(this.settings.transports.map((transport) => transport.close()));
    };
    return (this.closing ??= close());
  }
}
