# A threaded echo server beside CPU-bound threads, for --server-cmd:
#
#   convoy sweep --spinners 0,1 --server-cmd 'ruby examples/echo.rb {port} {spinners}'
#
# Its sockets block, so that an echo releases the lock twice, as convoy-server's does.
require "io/nonblock"
require "socket"

# One buffer, as in convoy-server. A new string for each request would touch fresh memory until the
# first collection, which a slow server takes minutes to reach.
def echo(peer)
  buffer = String.new
  loop { peer.syswrite(peer.readpartial(4096, buffer)) }
rescue EOFError, SystemCallError
  peer.close
end

port, spinners = ARGV.map { |word| Integer(word) }
listener = TCPServer.new("127.0.0.1", port)
spinners.times do
  Thread.new do
    count = 0
    count = (count + 1) % 1000 while true
  end
end

loop do
  peer = listener.accept
  peer.nonblock = false
  peer.setsockopt(:TCP, :NODELAY, true)
  Thread.new(peer) { |own| echo(own) }
end
