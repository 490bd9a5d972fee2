// Typical traffic, written for this benchmark. Unlike an HTTP/2 corpus, most names are in mixed case.
const AGENT =
  'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36';
const DATE = 'Tue, 03 Mar 2026 09:14:07 GMT';

const blocks = [
  // A browser opens a page, fetches an image, and posts a form.
  `Host: shop.example.com
   Connection: keep-alive
   sec-ch-ua: "Chromium";v="140", "Not=A?Brand";v="24"
   sec-ch-ua-mobile: ?0
   sec-ch-ua-platform: "Linux"
   Upgrade-Insecure-Requests: 1
   User-Agent: ${AGENT}
   Accept: text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,*/*;q=0.8
   Sec-Fetch-Site: none
   Sec-Fetch-Mode: navigate
   Sec-Fetch-User: ?1
   Sec-Fetch-Dest: document
   Accept-Encoding: gzip, deflate, br, zstd
   Accept-Language: en-GB,en;q=0.9,de;q=0.8
   Cookie: session=5b1e0c7a9d3f4e62a8c1; theme=dark; consent=necessary%2Cstatistics; cart=3`,
  `Host: static.example.com
   User-Agent: ${AGENT}
   Accept: image/avif,image/webp,image/png,image/*;q=0.8,*/*;q=0.5
   Accept-Language: en-GB,en;q=0.5
   Accept-Encoding: gzip, deflate, br
   Referer: https://shop.example.com/products/lamps?page=2
   Connection: keep-alive
   If-None-Match: "9c2f-61b7a0d4e8f00"
   Cache-Control: max-age=0`,
  `Host: shop.example.com
   Content-Length: 58
   Origin: https://shop.example.com
   Content-Type: application/x-www-form-urlencoded
   User-Agent: ${AGENT}
   Accept: */*
   Referer: https://shop.example.com/cart
   Accept-Encoding: gzip, deflate, br, zstd
   Cookie: session=5b1e0c7a9d3f4e62a8c1`,
  // A script, and a service behind two proxies, call an API, which answers.
  `Host: api.example.com
   User-Agent: curl/8.11.1
   Accept: */*`,
  `host: orders.internal.example
   user-agent: checkout-service/4.2
   accept: application/json
   content-type: application/json
   content-length: 412
   authorization: Bearer ${'c2FtcGxlLXRva2Vu'.repeat(14)}
   x-request-id: 0f8d6c1e-52b7-4a39-9e04-7d1c3b5a6f28
   traceparent: 00-7e3a1f0c9b8d4e5fa6c2d1b0e9f83746-1a2b3c4d5e6f7081-01
   x-forwarded-for: 203.0.113.24
   x-forwarded-for: 198.51.100.7
   x-forwarded-proto: https`,
  `Date: ${DATE}
   Content-Type: application/json; charset=utf-8
   Content-Length: 1284
   Cache-Control: no-store
   X-Request-Id: 0f8d6c1e-52b7-4a39-9e04-7d1c3b5a6f28
   RateLimit-Remaining: 4987
   Vary: Origin
   Vary: Accept-Encoding`,
  // A CDN serves a page and an asset.
  `Date: ${DATE}
   Content-Type: text/html; charset=utf-8
   Transfer-Encoding: chunked
   Connection: keep-alive
   Cache-Control: private, max-age=0, must-revalidate
   Content-Encoding: br
   Content-Security-Policy: default-src 'self'; img-src 'self' https://static.example.com data:; script-src 'self' https://static.example.com; frame-ancestors 'none'
   Strict-Transport-Security: max-age=63072000; includeSubDomains
   Set-Cookie: session=5b1e0c7a9d3f4e62a8c1; Path=/; Secure; HttpOnly; SameSite=Lax
   Set-Cookie: region=eu; Expires=Wed, 03 Mar 2027 09:14:07 GMT; Path=/
   Link: <https://static.example.com/app.css>; rel=preload; as=style
   Link: <https://static.example.com/app.js>; rel=modulepreload
   X-Content-Type-Options: nosniff
   Referrer-Policy: strict-origin-when-cross-origin
   Vary: Accept-Encoding
   Via: 1.1 edge-12
   Server-Timing: edge;dur=3, origin;dur=41
   Alt-Svc: h3=":443"; ma=86400`,
  `Date: ${DATE}
   Content-Type: image/webp
   Content-Length: 39983
   Last-Modified: Mon, 12 Jan 2026 17:40:51 GMT
   ETag: "9c2f-61b7a0d4e8f00"
   Cache-Control: public, max-age=31536000, immutable
   Age: 86021
   Accept-Ranges: bytes
   Access-Control-Allow-Origin: *
   X-Cache: HIT`,
];

/** Lists of `[name, value]`. */
module.exports = blocks.map((block) =>
  block.split('\n').map((line) => /^ *(\S+): (.*)$/.exec(line).slice(1)),
);
