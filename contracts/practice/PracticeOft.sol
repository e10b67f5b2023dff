// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";

struct Origin {
    uint32 srcEid;
    bytes32 sender;
    uint64 nonce;
}

struct MessagingParams {
    uint32 dstEid;
    bytes32 receiver;
    bytes message;
    bytes options;
    bool payInLzToken;
}

struct MessagingFee {
    uint256 nativeFee;
    uint256 lzTokenFee;
}

struct MessagingReceipt {
    bytes32 guid;
    uint64 nonce;
    MessagingFee fee;
}

/// @title A stand-in for LayerZero's V2 endpoint, with the ABI that an OFT and a desk use
/// @notice One operator takes the place of the verifiers, and sets a flat fee. Options are ignored.
contract PracticeEndpoint {
    /// @dev The messages from one application on one chain to one on another.
    struct Channel {
        uint64 sent;
        uint64 reached;
        mapping(uint64 nonce => bytes32) waiting;
    }

    uint32 public immutable eid;
    address private immutable OPERATOR;

    uint256 private fee;
    mapping(bytes32 route => Channel) private channels;
    mapping(address application => address) public delegates;

    event PacketSent(bytes encodedPayload, bytes options, address sendLibrary);
    event PacketVerified(Origin origin, address receiver, bytes32 payloadHash);
    event PacketDelivered(Origin origin, address receiver);
    event InboundNonceSkipped(uint32 srcEid, bytes32 sender, address receiver, uint64 nonce);

    error LZ_Unauthorized();
    error LZ_PathNotVerifiable();
    error LZ_InvalidNonce(uint64 nonce);
    error LZ_PayloadHashNotFound(bytes32 expected, bytes32 actual);
    error LZ_InsufficientFee(uint256 required, uint256 supplied, uint256, uint256);
    error Transfer_NativeFailed(address to, uint256 value);

    constructor(uint32 id, address operator, uint256 nativeFee) {
        eid = id;
        OPERATOR = operator;
        fee = nativeFee;
    }

    function setMessagingFee(uint256 nativeFee, uint256) external {
        require(msg.sender == OPERATOR, LZ_Unauthorized());
        fee = nativeFee;
    }

    function setDelegate(address delegate) external {
        delegates[msg.sender] = delegate;
    }

    function quote(MessagingParams calldata, address) external view returns (MessagingFee memory) {
        return MessagingFee(fee, 0);
    }

    function send(MessagingParams calldata params, address refundTo)
        external
        payable
        returns (MessagingReceipt memory)
    {
        require(msg.value >= fee, LZ_InsufficientFee(fee, msg.value, 0, 0));

        bytes memory route =
            abi.encodePacked(eid, uint256(uint160(msg.sender)), params.dstEid, params.receiver);
        uint64 nonce = ++channels[keccak256(route)].sent;
        bytes32 guid = keccak256(abi.encodePacked(nonce, route));
        emit PacketSent(
            abi.encodePacked(uint8(1), nonce, route, guid, params.message),
            params.options,
            address(this)
        );

        uint256 spare = msg.value - fee;
        if (spare > 0) {
            (bool taken,) = refundTo.call{value: spare}("");
            require(taken, Transfer_NativeFailed(refundTo, spare));
        }
        return MessagingReceipt(guid, nonce, MessagingFee(fee, 0));
    }

    /// @notice Vouches for a packet as another chain's endpoint logged it.
    function validatePacket(bytes calldata packet) external {
        require(msg.sender == OPERATOR, LZ_Unauthorized());

        Channel storage channel = channels[keccak256(packet[9:81])];
        uint64 nonce = uint64(bytes8(packet[1:9]));
        require(nonce > channel.reached || channel.waiting[nonce] != 0, LZ_PathNotVerifiable());

        channel.waiting[nonce] = keccak256(packet[81:]);
        emit PacketVerified(
            Origin(uint32(bytes4(packet[9:13])), bytes32(packet[13:45]), nonce),
            address(bytes20(packet[61:81])),
            channel.waiting[nonce]
        );
    }

    function lzReceive(
        Origin calldata origin,
        address receiver,
        bytes32 guid,
        bytes calldata message,
        bytes calldata extraData
    ) external payable {
        _take(receiver, origin, guid, message);
        PracticeOft(receiver).lzReceive{value: msg.value}(
            origin, guid, message, msg.sender, extraData
        );
        emit PacketDelivered(origin, receiver);
    }

    /// @notice Drops a verified message. It logs what a delivery does, and calls nobody.
    function clear(address receiver, Origin calldata origin, bytes32 guid, bytes calldata message)
        external
    {
        require(msg.sender == delegates[receiver], LZ_Unauthorized());

        _take(receiver, origin, guid, message);
        emit PacketDelivered(origin, receiver);
    }

    /// @notice Gives up on the first message that is not verified, so that later ones can run.
    function skip(address receiver, uint32 srcEid, bytes32 sender, uint64 nonce) external {
        require(msg.sender == delegates[receiver], LZ_Unauthorized());
        require(nonce == inboundNonce(receiver, srcEid, sender) + 1, LZ_InvalidNonce(nonce));

        _inbound(receiver, srcEid, sender).reached = nonce;
        emit InboundNonceSkipped(srcEid, sender, receiver, nonce);
    }

    function inboundPayloadHash(address receiver, uint32 srcEid, bytes32 sender, uint64 nonce)
        external
        view
        returns (bytes32)
    {
        return _inbound(receiver, srcEid, sender).waiting[nonce];
    }

    function lazyInboundNonce(address receiver, uint32 srcEid, bytes32 sender)
        external
        view
        returns (uint64)
    {
        return _inbound(receiver, srcEid, sender).reached;
    }

    function inboundNonce(address receiver, uint32 srcEid, bytes32 sender)
        public
        view
        returns (uint64 last)
    {
        Channel storage channel = _inbound(receiver, srcEid, sender);
        for (last = channel.reached; channel.waiting[last + 1] != 0;) ++last;
    }

    /// @dev Messages run in any order, but none before all earlier ones are verified.
    function _take(address receiver, Origin calldata origin, bytes32 guid, bytes calldata message)
        private
    {
        Channel storage channel = _inbound(receiver, origin.srcEid, origin.sender);

        uint64 reached = channel.reached;
        while (reached < origin.nonce) {
            ++reached;
            require(channel.waiting[reached] != 0, LZ_InvalidNonce(reached));
        }
        channel.reached = reached;

        bytes32 held = channel.waiting[origin.nonce];
        bytes32 given = keccak256(bytes.concat(guid, message));
        require(held == given, LZ_PayloadHashNotFound(held, given));
        delete channel.waiting[origin.nonce];
    }

    function _inbound(address receiver, uint32 srcEid, bytes32 sender)
        private
        view
        returns (Channel storage)
    {
        return channels[keccak256(abi.encodePacked(srcEid, sender, eid, uint256(uint160(receiver))))];
    }
}

/// @title A stand-in for USDT0's OFT, for a token with six decimals
/// @notice On the token's home chain it locks and releases. Elsewhere it burns and mints.
contract PracticeOft {
    using SafeERC20 for IERC20;

    struct SendParam {
        uint32 dstEid;
        bytes32 to;
        uint256 amountLD;
        uint256 minAmountLD;
        bytes extraOptions;
        bytes composeMsg;
        bytes oftCmd;
    }

    uint8 public constant sharedDecimals = 6;

    address public immutable token;
    PracticeEndpoint public immutable endpoint;
    bool public immutable approvalRequired;
    address private immutable OWNER;

    mapping(uint32 eid => bytes32) public peers;

    event OFTSent(
        bytes32 indexed guid,
        uint32 dstEid,
        address indexed fromAddress,
        uint256 amountSentLD,
        uint256 amountReceivedLD
    );
    event OFTReceived(
        bytes32 indexed guid, uint32 srcEid, address indexed toAddress, uint256 amountReceivedLD
    );

    error NoPeer(uint32 eid);
    error OnlyPeer(uint32 eid, bytes32 sender);
    error OnlyEndpoint(address caller);
    error NotEnoughNative(uint256 value);
    error SlippageExceeded(uint256 amountLD, uint256 minAmountLD);
    error AmountSDOverflowed(uint256 amountSD);

    constructor(address carried, PracticeEndpoint through, bool locks, address owner) {
        token = carried;
        endpoint = through;
        approvalRequired = locks;
        OWNER = owner;
        through.setDelegate(owner);
    }

    function setPeer(uint32 eid, bytes32 peer) external {
        require(msg.sender == OWNER);
        peers[eid] = peer;
    }

    function allowInitializePath(Origin calldata origin) external view returns (bool) {
        return peers[origin.srcEid] == origin.sender;
    }

    function quoteSend(SendParam calldata param, bool) external view returns (MessagingFee memory) {
        return endpoint.quote(_paramsOf(param), address(this));
    }

    function send(SendParam calldata param, MessagingFee calldata fee, address refundTo)
        external
        payable
        returns (MessagingReceipt memory receipt, uint256 sent, uint256 received)
    {
        require(msg.value == fee.nativeFee, NotEnoughNative(msg.value));
        (sent, received) = (param.amountLD, param.amountLD);

        if (approvalRequired) IERC20(token).safeTransferFrom(msg.sender, address(this), sent);
        else PracticeUsdt0(token).crosschainBurn(msg.sender, sent);

        receipt = endpoint.send{value: msg.value}(_paramsOf(param), refundTo);
        emit OFTSent(receipt.guid, param.dstEid, msg.sender, sent, received);
    }

    /// @dev As in LayerZero's OFT, only the last 20 bytes of the recipient count.
    function lzReceive(Origin calldata origin, bytes32 guid, bytes calldata message, address, bytes calldata)
        external
        payable
    {
        require(msg.sender == address(endpoint), OnlyEndpoint(msg.sender));
        require(peers[origin.srcEid] == origin.sender, OnlyPeer(origin.srcEid, origin.sender));

        address to = address(bytes20(message[12:32]));
        uint256 amount = uint64(bytes8(message[32:40]));

        if (approvalRequired) IERC20(token).safeTransfer(to, amount);
        else PracticeUsdt0(token).crosschainMint(to == address(0) ? address(0xdead) : to, amount);
        emit OFTReceived(guid, origin.srcEid, to, amount);
    }

    function _paramsOf(SendParam calldata param) private view returns (MessagingParams memory) {
        uint256 amount = param.amountLD;
        require(amount >= param.minAmountLD, SlippageExceeded(amount, param.minAmountLD));
        require(amount <= type(uint64).max, AmountSDOverflowed(amount));
        require(peers[param.dstEid] != 0, NoPeer(param.dstEid));

        bytes memory message = abi.encodePacked(param.to, uint64(amount));
        return MessagingParams(param.dstEid, peers[param.dstEid], message, param.extraOptions, false);
    }
}

/// @title USDT away from its home chain: an ordinary token that an OFT mints and burns
/// @notice As with Tether's, a blocked address can be paid, and cannot spend.
contract PracticeUsdt0 {
    string public constant name = "Practice USDT0";
    string public constant symbol = "USDT";
    uint8 public constant decimals = 6;

    address private immutable ISSUER;

    uint256 public totalSupply;
    mapping(address holder => uint256) public balanceOf;
    mapping(address holder => mapping(address spender => uint256)) public allowance;
    mapping(address holder => bool) public isBlocked;
    address public oftContract;

    event Transfer(address indexed from, address indexed to, uint256 value);
    event Approval(address indexed owner, address indexed spender, uint256 value);

    modifier only(address caller) {
        require(msg.sender == caller, "caller is not allowed");
        _;
    }

    constructor(address issuer) {
        ISSUER = issuer;
    }

    function setOFTContract(address oft) external only(ISSUER) {
        oftContract = oft;
    }

    function addToBlockedList(address holder) external only(ISSUER) {
        isBlocked[holder] = true;
    }

    function mint(address to, uint256 amount) external only(ISSUER) {
        _mint(to, amount);
    }

    function crosschainMint(address to, uint256 amount) external only(oftContract) {
        _mint(to, amount);
    }

    function crosschainBurn(address from, uint256 amount) external only(oftContract) {
        _debit(from, amount);
        totalSupply -= amount;
        emit Transfer(from, address(0), amount);
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        allowance[msg.sender][spender] = amount;
        emit Approval(msg.sender, spender, amount);
        return true;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        return _move(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        uint256 allowed = allowance[from][msg.sender];
        require(amount <= allowed, "insufficient allowance");

        if (allowed != type(uint256).max) allowance[from][msg.sender] = allowed - amount;
        return _move(from, to, amount);
    }

    function _move(address from, address to, uint256 amount) private returns (bool) {
        _debit(from, amount);
        balanceOf[to] += amount;
        emit Transfer(from, to, amount);
        return true;
    }

    function _debit(address from, uint256 amount) private {
        require(!isBlocked[from], "from is blocked");
        require(amount <= balanceOf[from], "transfer amount exceeds balance");
        balanceOf[from] -= amount;
    }

    function _mint(address to, uint256 amount) private {
        totalSupply += amount;
        balanceOf[to] += amount;
        emit Transfer(address(0), to, amount);
    }
}
