// Not taken from `hdrs`, which would add 3 KB to every bundle that has a HeaderMap.

/** Matches a name by which a list of words is recognised as headers. */
export const KNOWN_NAME = new RegExp(
  `^(?:accept|accept-charset|accept-encoding|accept-language|accept-patch|accept-ranges|\
access-control-allow-credentials|access-control-allow-headers|access-control-allow-methods|\
access-control-allow-origin|access-control-expose-headers|access-control-max-age|\
access-control-request-headers|access-control-request-method|age|allow|alt-svc|authorization|\
cache-control|connection|content-disposition|content-encoding|content-language|\
content-length|content-location|content-md5|content-range|content-security-policy|\
content-transfer-encoding|content-type|cookie|date|destination|digest|etag|expect|expires|\
forwarded|from|host|http2-settings|if-match|if-modified-since|if-none-match|if-range|\
if-unmodified-since|keep-alive|last-event-id|last-modified|link|location|max-forwards|origin|\
pragma|priority|proxy-authenticate|proxy-authorization|proxy-connection|range|referer|\
referrer-policy|retry-after|sec-fetch-dest|sec-fetch-mode|sec-fetch-site|sec-fetch-user|\
sec-websocket-accept|sec-websocket-extensions|sec-websocket-key|sec-websocket-protocol|\
sec-websocket-version|server|set-cookie|strict-transport-security|te|trailer|\
transfer-encoding|upgrade|user-agent|vary|via|want-digest|warning|www-authenticate|\
x-content-type-options|x-forwarded-for|x-forwarded-host|x-forwarded-proto|x-frame-options)$`,
  'i',
);
