import http from 'node:http';
import type http2 from 'node:http2';
import type * as aws from 'aws-lambda';
import { HeaderMap } from 'multidict-native';
import { parseCookies, parseList, parseParameters } from 'multidict-native/fields';
import { readForm, readParts } from 'multidict-native/forms';
import { fromEvent, type LatticeEvent, toResult } from 'multidict-native/lambda';
import { forwardBody, forwardRequest, forwardResponse } from 'multidict-native/proxy';
import { requestArgs } from 'multidict-native/werkzeug';

export const rest: aws.APIGatewayProxyHandler = async (event) =>
  toResult(event, { body: fromEvent(event).body });
export const v2: aws.APIGatewayProxyHandlerV2 = async (event) =>
  toResult(event, { headers: fromEvent(event).headers });
export const url: aws.LambdaFunctionURLHandler = async (event) =>
  toResult(event, { status: (await readForm(event)).fields.size });
export const alb: aws.ALBHandler = async (event) =>
  toResult(event, { body: requestArgs(event).get('a') }, { varyCase: true });
export const edge: aws.CloudFrontRequestHandler = async (event) =>
  toResult(event, { body: fromEvent(event).path });
export const edgeResponse: aws.CloudFrontResponseHandler = async (event) =>
  toResult(event, { headers: fromEvent(event).response.headers.set('A', 1) });
export async function lattice(event: LatticeEvent, any: LatticeEvent | aws.ALBEvent) {
  const source: 'lattice' = fromEvent(event).source;
  for await (const part of readParts(event)) part.stream();
  const size = (await readForm(event)).fields.size + requestArgs(event).size;
  return [
    toResult(event, { body: source }).statusCode + size,
    fromEvent(any).source === 'alb',
    toResult(any, {}),
  ];
}
// @ts-expect-error A WebSocket's event is no request.
export const socket = (event: aws.APIGatewayProxyWebsocketEventV2) => fromEvent(event);
// @ts-expect-error A queue's event is no request.
export const queue = (event: aws.SQSEvent) => fromEvent(event);

export async function serve(
  req: http.IncomingMessage | http2.Http2ServerRequest,
  res: http.ServerResponse,
  res2: http2.Http2ServerResponse,
) {
  parseCookies(req.headers.cookie);
  parseList(req.headers['x-any']);
  parseParameters(HeaderMap.fromIncoming(req).getAll('content-type'));
  for await (const part of readParts(req)) part.stream().pipe(res);
  new HeaderMap().writeHead(res2, 200).end();
  const { method, path, headers } = forwardRequest(req);
  const outgoing = http.request({ method, path, headers: headers.toRaw() }, (answer) => {
    forwardBody(answer, forwardResponse(answer).writeHead(res, 200));
    forwardBody(answer, res2);
  });
  return forwardBody(req, outgoing);
}
